import { expect, it } from 'vitest';
import { payloadKindOf } from '../../src/core/payload-kind.js';
import { coverage, defineObjective } from '../../src/index.js';
import { scratchFolder } from './folder.js';
import { run } from './in-process.js';

const file = scratchFolder();
let modules = 0;

/** The payloads that an objective with these members is given for a file. */
async function payloadsOf(members: object, name: string, text: string, ...flags: string[]) {
  const seen = ((globalThis as { seen?: object }).seen = {});
  const objective = `{ name: 'mine', monotone: true, ...${JSON.stringify(members)}, value(set) {
    for (const { id, payload } of set) globalThis.seen[id] = payload;
    return set.length;
  } }`;
  const module = file(`kind-${modules++}.mjs`, `export default ${objective};`);
  const { code, stderr } = await run('solve', file(name, text), '--objective', module, '--budget', '9', ...flags);
  expect(code, stderr).toBe(0);
  return seen;
}

it.each([
  ['items', 'a cell of one name', 'id,FIELD\na,7\nb,x|y\n', { a: ['7'], b: ['x', 'y'] }],
  ['items', 'a matrix', 'id,x,y,z\na,1,0,1\nb,0,1,0\n', { a: ['x', 'z'], b: ['y'] }],
  ['edges', 'a cell of one name', 'id,FIELD\na,b\nb,a\n', { a: ['b'], b: ['a'] }],
  ['features', 'named amounts', 'id,FIELD\na,x:2|y:1\n', { a: { x: 2, y: 1 } }],
  ['vector', 'numbers in a cell', 'id,FIELD\na,1 2 3\n', { a: [1, 2, 3] }],
  ['point', 'two columns', 'id,lat,lon\na,50,4\n', { a: [50, 4] }],
  ['interval', 'two columns', 'id,start,end\na,1,5\n', { a: [1, 5] }],
])('reads %s from %s, whether the kind is declared or the field has its name', async (kind, _, text, expected) => {
  for (const members of [{ field: 'mine', payloadKind: kind }, { field: kind }]) {
    expect(await payloadsOf(members, 'in.csv', text.replace('FIELD', members.field))).toEqual(expected);
  }
});

it('takes a declared kind over the name of the field', async () => {
  const members = { field: 'vector', payloadKind: 'other' };
  expect(await payloadsOf(members, 'in.csv', 'id,vector\na,1 2 3\n')).toEqual({ a: '1 2 3' });
});

it('gives a copy of a built-in objective the kind of its own field', () => {
  expect(payloadKindOf({ ...coverage(), field: 'text' })).toBe('other');
});

it('refuses a kind that there is not', () => {
  const description = { name: 'mine', field: 'tags', payloadKind: 'list', monotone: true, value: () => 0 };
  expect(() => defineObjective(description as never)).toThrow(/"payloadKind" must be one of items, edges, .*"list"/);
});
