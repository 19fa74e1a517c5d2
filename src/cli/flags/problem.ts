import { InvalidArgumentError, Option } from 'commander';
import { MAXIMIZERS, MODES, PROBLEM_DEFAULTS, SHARES_OF } from '../../core/problem.js';
import { OBJECTIVE_NAMES } from '../config/objective-names.js';
import { choiceFlag, numberFlag, toNumber, under } from './kinds.js';

export const ALGORITHMS = ['single-pass', 'multi-pass'] as const;

function toNumberOrShare(text: string): number | string {
  if (!text.endsWith('%')) return toNumber(text);
  const percent = toNumber(text.slice(0, -1));
  if (percent <= 0 || percent > 100) throw new InvalidArgumentError('Expected a share above 0% and up to 100%.');
  return `${percent.toFixed(20).replace(/\.?0+$/, '')}%`;
}

/** A comma inside an id is written `\\,`. */
function toIds(text: string, earlier: readonly string[] = []): string[] {
  const ids = text.split(/(?<!\\),/).map((id) => id.trim().replaceAll('\\,', ','));
  if (ids.includes('')) throw new InvalidArgumentError('Expected ids with commas between them.');
  return [...earlier, ...ids];
}

const toPaths = (path: string, earlier: readonly string[] = []): string[] => [...earlier, path];

const byDefault = (key: keyof typeof PROBLEM_DEFAULTS): string => `(default: ${PROBLEM_DEFAULTS[key]})`;

export function problemFlags(): Option[] {
  return under('Problem:', [
    new Option('--objective <name>', `${OBJECTIVE_NAMES.join(', ')}, or the path of your own module`),
    new Option(
      '--target <value>',
      'the value to reach at the least weight; for coverage, radius, intervals and facility-location also a share, such as 90%',
    )
      .argParser(toNumberOrShare)
      .conflicts('budget'),
    choiceFlag('--share-of <what>', 'what a share is taken of (default: what is reachable or has a need)', SHARES_OF),
    new Option(
      '--budget <weight>',
      'the weight within which to reach the most value, or a share of the total, such as 5%',
    ).argParser(toNumberOrShare),
    numberFlag('--epsilon <e>', `smaller stores more and finds cheaper answers ${byDefault('epsilon')}`),
    numberFlag('--bound <weight>', 'a weight that the optimum is known not to exceed'),
    choiceFlag('--mode <mode>', `reach the whole target, or stop where the paper does ${byDefault('mode')}`, MODES),
    choiceFlag('--algorithm <name>', 'how often to read the input (default: single-pass)', ALGORITHMS),
    choiceFlag('--maximizer <name>', `for objectives that are not monotone ${byDefault('maximizer')}`, MAXIMIZERS),
    numberFlag('--seed <n>', `seeds the search and the randomized maximizer ${byDefault('seed')}`),
    numberFlag('--effort <factor>', `scales the local search; 0 turns it off ${byDefault('effort')}`),
    new Option(
      '--time-limit <time>',
      'search for this long, such as 30s, in place of --effort; not repeatable',
    ).conflicts('effort'),
    new Option('--prove', 'read the input again for a bound on the optimum, and a better answer'),
    new Option('--pin <ids>', 'always in the answer; commas between ids, or the flag again').argParser(toIds),
    new Option('--exclude <ids>', 'never in the answer').argParser(toIds),
    new Option('--pin-file <file>', 'more ids to pin, one on each line').argParser(toPaths),
    new Option('--exclude-file <file>', 'more ids to exclude, one on each line').argParser(toPaths),
    numberFlag('--change-cost <share>', "what a change from --previous costs, as a share of the element's weight"),
    new Option('--previous <file>', 'an earlier result of --json, for --change-cost to stay close to'),
    numberFlag('--revision <n>', 'as in a configuration; it changes nothing here').hideHelp(),
    numberFlag('--max-stored-elements <n>', 'the most elements to hold (default: as many as the memory allows)'),
    numberFlag('--max-guesses <n>', `the most guesses to hold ${byDefault('maxGuesses')}`),
  ]);
}
