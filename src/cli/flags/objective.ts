import { Option } from 'commander';
import { numberFlag, under } from './kinds.js';

const toLowerCase = (text: string): string => text.toLowerCase();
const toNumberIfPlain = (text: string): number | string =>
  Number.isFinite(Number(text.trim() || NaN)) ? Number(text) : text;

export function objectiveFlags(): Option[] {
  return under('Objective:', [
    new Option('--item-values <file>', 'coverage, diverse-coverage: a table of items and their values'),
    numberFlag('--need <count>', 'coverage, radius: each item counts up to this many times (default: 1)'),
    new Option('--needs <file>', 'coverage, radius: a table of items and their own counts, or a wanted list'),
    new Option(
      '--within <distance>',
      "radius: an element's reach, such as 50km, 800m, 30mi or a plain number; " +
        'coverage: the largest cell of a matrix that covers its column',
    ).argParser(toNumberIfPlain),
    numberFlag(
      '--min-similarity <cosine>',
      'radius: an element reaches the vectors at least this similar to its own, such as 0.9; ' +
        'coverage: the smallest cell of a matrix that covers its column',
    ),
    numberFlag('--lambda <factor>', 'diverse-coverage: the penalty on similar pairs'),
    new Option('--concave <name>', 'features: sqrt, log1p or cap').argParser(toLowerCase),
    numberFlag('--cap <value>', 'features: the most that one feature counts'),
    new Option(
      '--references <file>',
      'radius, facility-location: the points to reach or represent (default: self, the input itself)',
    ),
    numberFlag('--sample-size <n>', 'with no other references: a sample stands in for more rows than this', [
      'a whole number ≥ 30',
      (n) => Number.isInteger(n) && n >= 30,
    ]),
    new Option('--similarity <name>', 'facility-location: cosine, rbf or dot').argParser(toLowerCase),
    numberFlag('--bandwidth <width>', 'facility-location, log-det: the width of the RBF kernel'),
    numberFlag('--sigma <noise>', 'log-det: σ'),
    numberFlag('--dimensions <n>', 'log-det: the length that every vector must have'),
  ]);
}
