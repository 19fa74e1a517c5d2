import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { numberInText } from '../../../objectives/quantities.js';
import { isFields, type Fields } from '../../fields/field-path.js';
import { parseJson } from '../../messages/json/parse.js';
import type { Member } from '../json/members.js';
import { faultAt, type Reading, type Render } from '../reading.js';
import { Unweighed } from '../weights.js';
import { Tests } from './tests.js';

/** These mutants could not be run, or were not meant to be. */
const UNTESTABLE = ['CompileError', 'RuntimeError', 'Ignored', 'Pending'];

function listOf(value: unknown, what: string): unknown[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw new RecordError('invalid-row', `${what} must be a list, not ${describeValue(value)}`);
}

const objectsOf = (value: unknown, what: string): Fields[] => listOf(value, what).filter(isFields);

/** Parses one source file's part of the report at a time. */
function eachFile(reading: Reading, files: Member | undefined, visit: (file: Fields, member: Member) => void): void {
  for (const member of files?.members() ?? []) {
    try {
      const file = parseJson(member.text);
      if (isFields(file)) visit(file, member);
    } catch (error) {
      throw error instanceof RecordError
        ? faultAt(reading, member.line, `${describeValue(member.key)}: ${error.message}`)
        : error;
    }
  }
}

/** coverage.py lists the contexts that ran each line. pytest-cov makes three of a test, one for each phase. */
function readCoveragePy(reading: Reading, files: Member): Render {
  const tests = new Tests(reading, "coverage.py's report", ['lines']);
  eachFile(reading, files, ({ contexts, missing_lines }, { key, line }) => {
    for (const missed of listOf(missing_lines, 'missing_lines')) tests.expect(`${key}:${String(missed)}`);
    for (const [number, names] of Object.entries(isFields(contexts) ? contexts : {})) {
      const item = `${key}:${number}`;
      // The context with no name is what runs at import, with any test.
      for (const name of listOf(names, 'contexts'))
        if (name !== '') tests.add(String(name).replace(/\|(setup|run|teardown)$/, ''), item, line);
    }
  });
  if (tests.held.size > 0) return tests.handOn('the lines that it runs');
  throw new UsageError(
    `${reading.name} does not say which test ran each line; run pytest --cov --cov-context=test, then coverage json --show-contexts`,
  );
}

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
function readMutants(reading: Reading, files: Member, testFiles: Member | undefined): Render {
  const tests = new Tests(reading, 'a mutation-testing report', ['killed', 'covered']);
  const [names, hasDurations] = readTestFiles(reading, testFiles, tests);
  const key = tests.kinds.includes('covered') ? 'coveredBy' : 'killedBy';
  let [mostKillers, mostCoverers] = [0, 0];
  eachFile(reading, files, ({ mutants }, file) => {
    for (const mutant of objectsOf(mutants, 'mutants')) {
      const line = (mutant.location as { start?: { line?: number } } | undefined)?.start?.line;
      const item = `${file.key}${line === undefined ? '' : `:${line}`} #${String(mutant.id)}`;
      const ids = listOf(mutant[key], key);
      if (ids.length === 0 && !UNTESTABLE.includes(mutant.status as string)) tests.expect(item);
      for (const id of ids) tests.add(names.get(id) ?? String(id), item, file.line);
      mostKillers = Math.max(mostKillers, ids.length);
      if (ids.length > 0) mostCoverers = Math.max(mostCoverers, listOf(mutant.coveredBy, 'coveredBy').length);
    }
  });
  if (mostKillers === 0)
    throw new UsageError(
      `${reading.name} names no test under ${key}; run Stryker with --coverageAnalysis perTest --disableBail`,
    );
  if (key === 'killedBy' && mostKillers === 1 && mostCoverers > 1) {
    reading.note('each mutant names only one test that killed it; Stryker names them all with --disableBail');
  }
  return tests.handOn(
    `the mutants that it ${key === 'killedBy' ? 'kills' : 'covers'}`,
    hasDurations ? 'its duration' : undefined,
  );
}

/** Undefined if the object is no report of tests. */
export function readJsonReport(reading: Reading, object: Member): Render | undefined {
  let [files, testFiles]: (Member | undefined)[] = [];
  for (const member of object.members()) {
    if (member.key === 'files' && member.isObject) files = member;
    if (member.key === 'testFiles') testFiles = member;
  }
  const keys = [...(files?.first?.members() ?? [])].map(({ key }) => key);
  if (keys.includes('mutants')) return readMutants(reading, files!, testFiles);
  return keys.includes('executed_lines') || keys.includes('contexts') ? readCoveragePy(reading, files!) : undefined;
}
