import { InvalidArgumentError, Option } from 'commander';
import type { Level } from '../../core/curve/goals.js';
import { toNumber } from './kinds.js';

/** What `solve` and `solution` can say of an answer, beyond its summary. */
export interface AnswerFlags {
  json?: boolean;
  explain?: boolean;
  /** True if it has no list. */
  curve?: Level[] | true;
  assign?: string;
  ids?: string;
  report?: string;
  verbatim?: boolean;
}

/** The flags that need the chosen elements, and not only their ids. */
export const ACCOUNT_FLAGS = ['explain', 'curve', 'assign', 'ids', 'report'] as const;

function toLevels(list: string): Level[] {
  return list.split(',').map((entry) => {
    const text = entry.trim();
    if (/^0\d\d/.test(text)) throw new InvalidArgumentError('Commas part the points, so write 1,000 as 1000.');
    return text.endsWith('%') ? (`${toNumber(text.slice(0, -1))}%` as const) : toNumber(text);
  });
}

export function answerFlags(): Option[] {
  return [
    new Option('--explain', 'rank the chosen elements, with what each adds and what it alone provides'),
    new Option(
      '--curve [points]',
      'what other targets cost, or other budgets buy, such as 80%,90%,95% (default: ten up to the goal)',
    ).argParser(toLevels),
    new Option('--assign <file>', 'write who serves each item or point, as CSV; - for stdout'),
    new Option('--ids <file>', 'write the chosen ids in their ranking, one on each line; - for stdout'),
    new Option('--report <file>', 'write a page with the answer, its curve and its map, which needs no network'),
  ];
}
