import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();

describe('a report of tests', () => {
  const lcov = [
    'TN:a\nSF:x.c\nDA:1,1\nDA:2,0\nDA:3,0\nBRDA:1,0,0,1\nBRDA:1,0,1,-\nend_of_record\nSF:y.c\nDA:1,3\nend_of_record',
    'TN:b\nSF:x.c\nDA:1,1\nDA:2,1\nend_of_record\n',
  ].join('\n');

  it("gives LCOV's lines or branches, and names those that no test runs", async () => {
    const path = file('lcov.info', lcov);
    expect(await solutionOf(path, '--explain')).toMatchObject({ value: 3, weight: 2, uncovered: [{ item: 'x.c:3' }] });
    expect(await solutionOf(path, '--items branches')).toMatchObject({ value: 1, elements: ['a'] });
  });

  it('refuses LCOV with no names', async () => {
    expect((await cover(file('plain.info', lcov.replace(/TN:./g, 'TN:')))).stderr).toMatch(/error: .*--test-name/);
  });

  it("weighs Stryker's tests by their durations", async () => {
    const mutants = [['0', '1'], ['0', '2'], undefined].map((killedBy, id) => ({ id, killedBy, coveredBy: ['0'] }));
    const tests = [9, '2', 3].map((duration, id) => ({ id: String(id), name: `t${id}`, duration }));
    const path = file('mutation.json', JSON.stringify({ files: { 'a.js': { mutants } }, testFiles: { t: { tests } } }));
    expect(await solutionOf(path)).toMatchObject({ value: 2, weight: 5, elements: ['t1', 't2'] });
    expect(await solutionOf(path, '--items covered')).toMatchObject({ value: 3, elements: ['t0'] });
  });

  it("joins the phases of coverage.py's tests, and takes their durations from JUnit", async () => {
    const contexts = { 1: [''], 2: ['t.py::a|setup', 't.py::C::b|run'], 3: ['t.py::a|run', 't.py::C::b|run'] };
    const path = file('coverage.json', JSON.stringify({ files: { 'm.py': { contexts } } }));
    const cases = '<testcase classname="t" name="a" time="0.5"/><testcase classname="t.C" name="b" time="0.75"/>';
    const junit = file('junit.xml', `<?xml version="1.0"?><testsuite>${cases}</testsuite>`);
    expect(await solutionOf(path, `--weights ${junit}`)).toMatchObject({ value: 2, weight: 0.5 });
  });
});
