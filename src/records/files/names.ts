import { distance } from 'fastest-levenshtein';

/** A name without its letter case, spaces, hyphens and underscores, so that `Site ID` matches `site_id`. */
export function foldName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-\u200b\ufeff]+/g, '');
}

/** The candidate that `name` is most like. With `withinEdits`, only one that is so near. */
export function nearestName(name: string, candidates: Iterable<string>, withinEdits = Infinity): string | undefined {
  const folded = foldName(name.slice(0, 200));
  let nearest: string | undefined;
  let least = withinEdits + 1;
  for (const candidate of candidates) {
    const edits = distance(folded, foldName(candidate.slice(0, 200)));
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

const lettersOf = (name: string): string => [...foldName(name.slice(0, 200))].sort().join('');

/** The candidate that `name` is probably a slip for. */
export function likelyName(name: string, candidates: Iterable<string>): string | undefined {
  const [all, folded] = [[...candidates], foldName(name)];
  // Two letters that changed places are two edits, but one slip.
  const shuffled = () => all.filter((candidate) => lettersOf(candidate) === lettersOf(name));
  const longer = () => all.filter((candidate) => folded.length > 3 && foldName(candidate).startsWith(folded));
  const edits = Math.max(1, Math.round(name.length / 3));
  return nearestName(name, all, edits) ?? nearestName(name, shuffled(), 2) ?? nearestName(name, longer());
}
