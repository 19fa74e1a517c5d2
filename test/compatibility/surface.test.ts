import avro from 'avsc';
import { beforeAll, describe, expect, it } from 'vitest';
import { buildCommit, CHECKOUT } from './release/build.js';
import { readJson, RELEASES } from './release/fixtures.js';
import { brokenPromises } from './surface/lines.js';
import { describePackage } from './surface/package.js';

let today;
beforeAll(async () => void (today = await describePackage(CHECKOUT)), 120_000);

const typeOf = (name) => avro.Type.forSchema(readJson(CHECKOUT, 'schemas', `${name}.avsc`));

describe.each(RELEASES)('a program written against $version', ({ surface, types }) => {
  it('finds every export, flag, configuration key and Helm value that it had', () => {
    expect(brokenPromises(surface, today)).toEqual([]);
  });

  it("reads today's Avro solutions with its own schema", () => {
    expect(() => types.solution.createResolver(typeOf('solution'))).not.toThrow();
  });

  // A registry refuses a schema that fails this, unless its compatibility check is off.
  it("wrote Avro solutions that today's schema reads", () => {
    expect(() => typeOf('solution').createResolver(types.solution)).not.toThrow();
  });
});

it('lets a required option become optional, but no other become required', () => {
  const broken = (now) => brokenPromises({ types: ['A requires only {a, b}'] }, { types: [now] }).length;
  const offers = ['A requires only {b}', 'A requires only {}', 'A requires only {a, c}', 'B requires only {}'];
  expect(offers.map(broken)).toEqual([0, 0, 1, 1]);
});

it('says what to do when the history lacks a release', async () => {
  await expect(buildCommit('0'.repeat(40))).rejects.toThrow(/no commit 0{40}.*git fetch --unshallow/);
});
