import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configSchema } from '../../src/cli/config/schema.js';
import { ELEMENT_LIMITS } from '../../src/core/element.js';
import { PROBLEM_DEFAULTS } from '../../src/core/problem.js';
import { MAX_GROUP_LENGTH } from '../../src/records/fields/limits.js';

const page = readFileSync(new URL('../../docs/guarantees.md', import.meta.url), 'utf8');

const { input, kafka, service, problem } = configSchema.parse({
  applicationId: 'docs',
  kafka: { brokers: ['localhost:9092'] },
  input: { topic: 'elements' },
  problem: { objective: 'coverage', target: 1 },
});

it.each([
  ["Bytes in a record's value", input.limits.maxRecordBytes],
  ['Levels of nesting in a record', input.limits.maxDepth],
  ['Bytes that a compressed batch unpacks to', kafka.maxUnpackedBatchBytes],
  ['Items, edges, features or dimensions in an element', ELEMENT_LIMITS.entries],
  ['Characters in an id or an item', ELEMENT_LIMITS.nameLength],
  ["Characters in a group's name", MAX_GROUP_LENGTH],
  ['Weight', ELEMENT_LIMITS.weight],
  ['Groups', service.maxGroups],
  ['Stored elements in a group', PROBLEM_DEFAULTS.maxStoredElements],
  ['Guesses in a group', problem.maxGuesses],
])("the manual gives the code's limit on: %s", (name, limit) => {
  const [, figure, unit] = new RegExp(`^\\| ${name} +\\| ([\\d,e]+)( MiB)?`, 'm').exec(page) ?? [];
  expect(Number(figure?.replaceAll(',', '')) * (unit ? 2 ** 20 : 1)).toBe(limit);
});
