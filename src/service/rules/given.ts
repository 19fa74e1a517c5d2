// The given records as they pass through the changelog.
import type { Problem } from '../../core/problem.js';
import { readRules } from '../../core/rules/options.js';

export type Given = Pick<Problem, 'given' | 'givenByGroup'>;

export const givenText = ({ given, givenByGroup }: Given): string =>
  JSON.stringify({ all: given, byGroup: givenByGroup && [...givenByGroup] });

export function givenIn(text: string, { objective }: Problem): Given {
  const { all, byGroup } = JSON.parse(text) as { all: object[]; byGroup?: [string, object[]][] };
  const read = (given: object[]): Given['given'] => readRules({ objective, given }).given;
  return { given: read(all), givenByGroup: byGroup && new Map(byGroup.map(([group, own]) => [group, read(own)])) };
}
