import { describeValue, UsageError } from '../../../core/errors.js';
import { numberInText } from '../../../objectives/quantities.js';
import type { Fields } from '../../fields/field-path.js';
import type { Member } from '../json/members.js';
import type { Reading, Render } from '../reading.js';
import { Unweighed } from '../weights.js';
import { eachFile, listOf, objectsOf } from './files.js';
import { Tests } from './tests.js';

/** These mutants could not be run, or were not meant to be. */
const UNTESTABLE = ['CompileError', 'RuntimeError', 'Ignored', 'Pending'];

/** Gives each test's name by its id. Tests of one name are told apart by their file, and then by their id. */
function readTestFiles(
  reading: Reading,
  testFiles: Member | undefined,
  tests: Tests<string>,
): [Map<unknown, string>, hasDurations: boolean] {
  const found: { test: Fields; file: Member }[] = [];
  eachFile(reading, testFiles, (parsed, file) =>
    objectsOf(parsed.tests, 'tests').forEach((test) => found.push({ test, file })),
  );
  const uses = new Map<unknown, number>();
  for (const { test } of found) uses.set(test.name, (uses.get(test.name) ?? 0) + 1);
  const names = new Map<unknown, string>();
  const taken = new Set<string>();
  const untimed = new Unweighed();
  for (const { test, file } of found) {
    let name = String(test.name ?? test.id);
    if (uses.get(test.name)! > 1 && file.key !== '') name = `${file.key}::${name}`;
    if (taken.has(name)) name += ` #${String(test.id)}`;
    names.set(test.id, name);
    taken.add(name);
    const index = tests.indexOf(name, file.line);
    const duration = typeof test.duration === 'string' ? numberInText(test.duration) : test.duration;
    if (typeof duration === 'number') tests.held.weights[index] = duration;
    else untimed.add(describeValue(name));
  }
  const hasDurations = untimed.count < found.length;
  if (hasDurations && untimed.count > 0)
    reading.note(`a missing duration is taken as a weight of 1, in ${untimed.describe('test')}`);
  return [names, hasDurations];
}

/** The report of Stryker and its kin lists the tests that cover each mutant, and those that killed it. */
export function readMutants(reading: Reading, files: Member, testFiles: Member | undefined): Render {
  const tests = new Tests(reading, 'a mutation-testing report', ['killed', 'covered']);
  const [names, hasDurations] = readTestFiles(reading, testFiles, tests);
  const key = tests.kinds.includes('covered') ? 'coveredBy' : 'killedBy';
  let [mostKillers, mostCoverers, unsure] = [0, 0, 0];
  eachFile(reading, files, ({ mutants }, file) => {
    for (const mutant of objectsOf(mutants, 'mutants')) {
      const line = (mutant.location as { start?: { line?: number } } | undefined)?.start?.line;
      const item = `${file.key}${line === undefined ? '' : `:${line}`} #${String(mutant.id)}`;
      const named = listOf(mutant[key], key);
      // A mutant that timed out counts as detected, but no test is named as its killer.
      const isTimeout = mutant.status === 'Timeout' && named.length === 0;
      const ids = isTimeout ? listOf(mutant.coveredBy, 'coveredBy') : named;
      if (isTimeout && ids.length > 1) unsure++;
      if (ids.length === 0 && !UNTESTABLE.includes(mutant.status as string)) tests.expect(item);
      for (const id of ids) tests.add(names.get(id) ?? String(id), item, file.line);
      mostKillers = Math.max(mostKillers, isTimeout ? Math.min(1, ids.length) : ids.length);
      if (named.length > 0) mostCoverers = Math.max(mostCoverers, listOf(mutant.coveredBy, 'coveredBy').length);
    }
  });
  if (mostKillers === 0)
    throw new UsageError(
      `${reading.name} names no test under ${key}; run Stryker with --coverageAnalysis perTest --disableBail`,
    );
  if (key === 'killedBy' && mostKillers === 1 && mostCoverers > 1) {
    reading.note('each mutant names only one test that killed it; Stryker names them all with --disableBail');
  }
  if (unsure > 0) {
    const mutants = unsure === 1 ? 'a mutant' : `${unsure} mutants`;
    reading.note(
      `the report does not say which test ran into the Timeout of ${mutants}, so any test that covers one counts as detecting it`,
    );
  }
  return tests.handOn(
    `the mutants that it ${key === 'killedBy' ? 'kills' : 'covers'}`,
    hasDurations ? 'its duration' : undefined,
  );
}
