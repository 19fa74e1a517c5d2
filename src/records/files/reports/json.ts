import type { Member } from '../json/members.js';
import type { Reading, Render } from '../reading.js';
import { readCoveragePy } from './coverage-py.js';
import { readMutants } from './mutants.js';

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
