// The built command on the later releases of Node. Everything else runs on whichever one runs the tests.
import { realpathSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { describe, expect, inject, onTestFinished } from 'vitest';
import { freePort } from '../../../scripts/launcher/ports.js';
import { recipesIn, shell } from '../../docs/pages.js';
import { it } from '../../support/service.js';
import { findTool } from '../tools.js';

const RECIPES = recipesIn('docs/recipes.md').filter(({ script }) => !script.includes('streamcover solution'));

describe.each([22, 24])('Node %i', (release) => {
  const PATH = [dirname(realpathSync(findTool(`node${release}`))), process.env.PATH].join(delimiter);

  /** A warning of Node's own, such as a deprecation, would reach every user of that release. */
  async function succeeds({ exited }) {
    const { code, stdout, stderr } = await exited;
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/^\(node:\d+\)/m);
    return stdout;
  }

  it('prints what the recipes show', async () => {
    expect(await succeeds(shell('node --version', { PATH }))).toMatch(`v${release}.`);
    expect(RECIPES.length).toBeGreaterThan(0);
    for (const { script, output } of RECIPES) expect(await succeeds(shell(script, { PATH }))).toBe(output);
  });

  it('sends Avro, passes doctor, and serves an answer', async ({ createApp }) => {
    const app = await createApp({
      schemaRegistry: { url: inject('registryUrl') },
      problem: { objective: 'coverage', target: 2 },
      http: { port: await freePort() },
    });
    const streamcover = (words) => shell(`streamcover ${words} --config '${app.configPath}'`, { PATH });
    const sites = app.file('sites.csv', 'id,weight,items\nboth,9,a|b\nleft,2,a\nright,3,b\n');
    await succeeds(streamcover(`produce '${sites}' --avro`));
    await succeeds(streamcover('doctor'));

    const member = streamcover('run');
    onTestFinished(() => member.child.kill('SIGKILL'));
    await app.until('the topics', () => app.log.describeTopic(app.topics.solutions));
    await app.solution(({ weight }) => weight === 5);
    expect(await (await fetch(`http://127.0.0.1:${app.config.http.port}/metrics`)).text()).toContain(
      `version="v${release}.`,
    );
    expect(JSON.parse(await succeeds(streamcover('solution --json')))).toMatchObject({ status: 'met', weight: 5 });
    member.child.kill('SIGTERM');
    await succeeds(member);
  });
});
