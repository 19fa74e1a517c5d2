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

describe('a report that would keep the wrong tests', () => {
  const notesOn = async (name: string, content: string) =>
    (await solutionOf(file(name, content))).notes.filter((note) => !note.includes('no durations'));
  const report = (files: object): string => JSON.stringify({ files });
  const shared = { contexts: { 1: ['check.py::test_a|run', 'check.py::test_b|run'] } };

  it.each([
    [{ 'm.py': shared, 'check.py': { contexts: { 4: ['check.py::test_a|run'] } } }, /"check.py".*--cov=/],
    [{ 'm.py': shared, 'pkg/test_m.py': { contexts: { 4: ['test_m.test_a'] } } }, /test_m.py.*--cov=/],
    [{ 'm.py': { contexts: { 1: ['t.py::a|run'], 2: ['t.py::b|run'] } } }, /COVERAGE_CORE=ctrace/],
    [{ 'm.py': { ...shared, executed_branches: [[1, 2]] } }, /only lines count/],
  ])('gets a note: %j', async (files, note) => {
    expect(await notesOn('coverage.json', report(files))).toEqual([expect.stringMatching(note)]);
  });

  it('is not taken for one with doctests, or with a name that only ends in "test"', async () => {
    const files = { 'latest.py': shared, 'm.py': { contexts: { 1: ['m.py::m.total|run'] } } };
    expect(await notesOn('coverage.json', report(files))).toEqual([]);
  });

  it.each([
    ['src/cart.test.js', 1],
    ['/work/tests/cart.c', 1],
    ['CartTest.java', 1],
    ['/test/project/src/contest.c', 0],
  ])('in LCOV, is known by a file such as %s', async (name, count) => {
    const notes = await notesOn('lcov.info', `TN:a\nSF:${name}\nDA:1,1\nend_of_record\n`);
    expect(notes).toEqual(Array(count).fill(expect.stringContaining('lcov --remove')));
  });

  it("counts Stryker's Timeout as detected", async () => {
    const mutants = [
      { id: 1, status: 'Killed', killedBy: ['a'] },
      { id: 2, status: 'Timeout', coveredBy: ['b'] },
      { id: 3, status: 'Survived', coveredBy: ['c'] },
      { id: 4, status: 'Timeout', coveredBy: ['b', 'c'] },
    ];
    const solution = await solutionOf(file('mutation.json', report({ 'a.js': { mutants } })));
    expect(solution).toMatchObject({ value: 3, elements: ['a', 'b'] });
    expect(solution.notes.join()).toContain('the Timeout of a mutant');
  });
});

it('takes no duration from the comments or the captured output of a JUnit report', async () => {
  const quoted = '<testcase name="a&amp;b" time="9"/>';
  const junit = `<!-- run 7 --><testsuite><testcase time='2' name="a&#38;b"><system-out><![CDATA[${quoted}]]></system-out></testcase><!-- ${quoted} --></testsuite>`;
  const solution = await solutionOf(file('tests.csv', 'id,items\na&b,x\n'), `--weights ${file('junit.xml', junit)}`);
  expect(solution.weight).toBe(2);
});
