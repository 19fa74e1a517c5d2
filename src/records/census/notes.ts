import { amount, counted, listed, printable, quoted } from '../../core/wording.js';
import type { Census } from './census.js';

const NEEDS_FOLDING = /[^!-@[-~]|\.0+$/;

/** The form in which "Paris", "paris " and their Unicode variants are one name, as are 2 and 2.0. */
function fold(name: string): string {
  if (!NEEDS_FOLDING.test(name)) return name;
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\u200b\ufeff]+/g, '')
    .replace(/^(\d+)\.0+$/, '$1');
}

/** The items that the settings or the input name, and that no element has. */
export function absentItems({ tally, itemization, named, isWhole, isPart }: Census): string[] {
  if (isPart) return [];
  const isAbsent = (item: string): boolean => tally.supply[tally.codeOf(item)] === 0;
  const counts = (item: string): boolean => itemization.needOf(item) * itemization.worthOf(item) > 0;
  return [...new Set([...itemization.listed, ...(isWhole ? named : [])])].filter(
    (item) => isAbsent(item) && counts(item),
  );
}

function noteAbsent(census: Census): string | undefined {
  const absent = absentItems(census);
  if (absent.length === 0) return undefined;
  return `nothing covers ${counted(absent.length, census.itemization.noun)}: ${listed(absent, printable)}`;
}

function noteScarce({ tally, itemization, hasCountedAll }: Census): string | undefined {
  const supplyOf = (item: string): number => tally.supply[tally.codeOf(item)]!;
  const scarce = tally.names.filter(
    (item, code) =>
      itemization.worthOf(item) * tally.supply[code]! > 0 &&
      tally.supply[code]! < itemization.needOf(item) * (1 - 1e-9),
  );
  if (scarce.length === 0 || !hasCountedAll) return undefined;
  const show = (item: string): string =>
    `${printable(item)} (${amount(supplyOf(item))} of ${amount(itemization.needOf(item))})`;
  return `all elements together have too little of ${counted(scarce.length, itemization.noun)}: ${listed(scarce, show)}`;
}

function noteUnvalued({ tally, objective: { settings = {} }, itemization, isWhole }: Census): string | undefined {
  // With needs, `listed` are theirs.
  if (
    settings.values === undefined ||
    itemization.noun !== 'item' ||
    (settings.needs ?? settings.wanted) !== undefined ||
    itemization.listed.length === 0
  )
    return undefined;
  const unlisted = tally.names.filter((_, code) => !tally.isListed(code));
  if (unlisted.length === 0) return undefined;
  const count = `${isWhole ? '' : 'at least '}${counted(unlisted.length, 'item')}`;
  return `the values do not list ${count}, so each is worth 1: ${listed(unlisted, printable)}`;
}

function noteTwins({ tally, itemization }: Census): string | undefined {
  if (itemization.noun !== 'item') return undefined;
  const byFolded = new Map<string, string>();
  const twins: [string, string][] = [];
  for (const name of tally.names) {
    const folded = fold(name);
    if (folded === name) continue;
    const twin = tally.codeOf(folded) > 0 ? folded : byFolded.get(folded);
    if (twin === undefined) byFolded.set(folded, name);
    else twins.push([twin, name]);
  }
  if (twins.length === 0) return undefined;
  const pairs = listed(twins, (pair) => pair.map(quoted).join(' and '), 5);
  return `items that differ only in letter case, spaces, Unicode form or a ".0" count apart: ${pairs}`;
}

/** What a column of numbers or times would be for, were all items of its kind. */
const NOT_NAMES: readonly [all: RegExp, some: RegExp, advice: string][] = [
  [/^-?\d+([.,]\d+)?$/, /[.,]\d*[1-9]/, 'for distances give --within, and for coordinates --objective radius'],
  [/^\d+([.,]\d+)? ?(s|sec|min|h|hr|m|km|mi)s?$/, /./, 'for distances or times, drop the unit and give --within'],
  [
    /^\d\d?:\d\d(:\d\d)?$/,
    /./,
    'for a start and an end give --objective intervals, and for durations numbers and --within',
  ],
  [/^\d+(:\d+)?$/, /:/, "if that is R's range, write it as c(1:4)"],
];

function noteMeasurements({ tally, itemization }: Census): string | undefined {
  if (itemization.noun !== 'item' || itemization.listed.length > 0) return undefined;
  const names = tally.names.slice(1, 1000);
  for (const [all, some, advice] of NOT_NAMES) {
    const example = names.every((name) => all.test(name)) && names.find((name) => some.test(name));
    if (example) return `${quoted(example)} and the like are read as items' names; ${advice}`;
  }
  return undefined;
}

/** One that is misspelt leaves its element free to be chosen. */
export const noteOnExcluded = (ids: readonly string[]): string =>
  `${counted(ids.length, 'excluded id')} ${ids.length === 1 ? 'matches' : 'match'} no element: ${listed(ids, printable)}`;

/** What changes an answer without having been asked for. */
export function notesOnItems(census: Census): string[] {
  return [noteAbsent, noteScarce, noteUnvalued, noteTwins, noteMeasurements].flatMap((note) => note(census) ?? []);
}
