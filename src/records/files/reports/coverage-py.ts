import { UsageError } from '../../../core/errors.js';
import { isFields } from '../../fields/field-path.js';
import type { Member } from '../json/members.js';
import type { Reading, Render } from '../reading.js';
import { eachFile, listOf } from './files.js';
import { Tests } from './tests.js';

/** coverage.py lists the contexts that ran each line. pytest-cov makes three of a test, one for each phase. */
export function readCoveragePy(reading: Reading, files: Member): Render {
  const tests = new Tests(reading, "coverage.py's report", ['lines']);
  let [hasSharedLine, hasBranches] = [false, false];
  eachFile(reading, files, ({ contexts, missing_lines, executed_branches }, { key, line }) => {
    hasBranches ||= listOf(executed_branches, 'executed_branches').length > 0;
    for (const missed of listOf(missing_lines, 'missing_lines')) tests.expect(`${key}:${String(missed)}`);
    const runners = new Set<string>();
    for (const [number, given] of Object.entries(isFields(contexts) ? contexts : {})) {
      const item = `${key}:${number}`;
      const names = listOf(given, 'contexts');
      hasSharedLine ||= names.length > 1;
      for (const name of names) {
        // The context with no name is what runs at import, with any test.
        if (name === '') continue;
        const test = String(name).replace(/\|(setup|run|teardown)$/, '');
        tests.add(test, item, line);
        runners.add(test);
      }
    }
    // A doctest is named after its file too, but that file is no test.
    const own = `${key.replaceAll('\\', '/')}::`;
    const isOwn = (test: string): boolean => test.startsWith(own) && /^test/i.test(test.slice(own.length));
    if (runners.size > 0) tests.measure(key, [...runners].some(isOwn));
  });
  if (tests.held.size === 0) {
    throw new UsageError(
      `${reading.name} does not say which test ran each line; run COVERAGE_CORE=ctrace pytest --cov=PACKAGE --cov-context=test, then coverage json --show-contexts`,
    );
  }
  tests.noteTestFiles(
    'measure only your package with pytest --cov=PACKAGE, or leave them out with coverage json --omit',
  );
  if (!hasSharedLine && tests.held.size > 1) {
    reading.note(
      "no line is credited to two tests, so each test is needed; coverage.py's sysmon core names only a line's first test, and COVERAGE_CORE=ctrace names them all",
    );
  }
  if (hasBranches) reading.note('only lines count, since the report does not say which test took each branch');
  return tests.handOn('the lines that it runs');
}
