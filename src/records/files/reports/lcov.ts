import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { eachLine } from '../lines.js';
import type { Render, TextReading } from '../reading.js';
import { Tests } from './tests.js';

type Kind = 'lines' | 'branches' | 'functions';

/** By a line's tag: its kind of item, and the pattern of its place and its count. */
const ENTRIES = new Map<string, [Kind, RegExp]>([
  ['DA', ['lines', /^(?<place>\d+),(?<count>-?[\d.e+]+)(,.*)?$/]],
  ['BRDA', ['branches', /^(?<place>\d+,.+),(?<count>-|-?[\d.e+]+)$/]],
  ['FNDA', ['functions', /^(?<count>[\d.e+]+),(?<place>.+)$/]],
  ['FNA', ['functions', /^\d+,(?<count>[\d.e+]+),(?<place>.+)$/]],
]);

/** An LCOV tracefile. `TN:` names the test of the sections that follow, and one test may have many. */
export async function readLcov(reading: TextReading): Promise<Render> {
  const tests = new Tests<Kind>(reading, 'an LCOV report', ['lines', 'branches', 'functions']);
  const run = new Set<string>();
  let test = '';
  let file: string | undefined;
  let [hasUnnamed, hasBranches] = [false, false];
  await eachLine(reading, 0, (text, line) => {
    const colon = text.indexOf(':');
    const [tag, rest] = [text.slice(0, colon), text.slice(colon + 1).trim()];
    if (tag === 'TN') test = rest;
    if (tag === 'SF') file = rest;
    if (text === 'end_of_record') file = undefined;
    const [kind, pattern] = ENTRIES.get(tag) ?? [];
    hasBranches ||= kind === 'branches';
    if (!kind || !tests.kinds.includes(kind)) return;
    const { place, count } = pattern!.exec(rest)?.groups ?? {};
    if (place === undefined)
      throw new RecordError('invalid-row', `expected a place and a count, not ${describeValue(text)}`);
    if (file === undefined) throw new RecordError('invalid-row', `${describeValue(text)} has no SF: line above it`);
    const item = `${file}:${place}`;
    if (test !== '') tests.indexOf(test, line);
    if (test !== '' && Number(count) > 0) {
      run.add(file);
      return tests.add(test, item, line);
    }
    hasUnnamed ||= Number(count) > 0;
    tests.expect(item);
  });
  if (file !== undefined)
    throw new UsageError(`${reading.name} is cut short: it ends before the end_of_record of ${describeValue(file)}`);
  if (tests.held.size === 0) {
    throw new UsageError(
      `${reading.name} has no ${tests.kinds.join(' or ')} under a test's name; capture each test with lcov --test-name, or put TN:name above its sections`,
    );
  }
  for (const source of run) tests.measure(source);
  tests.noteTestFiles('leave it out with lcov --remove, or with pytest --cov=PACKAGE');
  if (hasUnnamed) reading.note('sections with no test name are left out');
  if (hasBranches && reading.options.fields?.payload === undefined)
    reading.note('only lines count; --items lines,branches adds the branches');
  return tests.handOn(`the ${tests.kinds.join(' and ')} that it runs`);
}
