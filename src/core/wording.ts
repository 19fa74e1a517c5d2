// Numbers, names and lists in a sentence.
const MAX_LISTED = 20;

export const amount = (value: number): string =>
  value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)
    ? String(Number(value.toPrecision(7)))
    : value.toLocaleString('en-US', {
        maximumFractionDigits: 4,
        maximumSignificantDigits: 7,
        roundingPriority: 'morePrecision',
      });

export const counted = (count: number, noun: string): string => `${amount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** A JSON string with no control character left in it. */
export function quoted(text: string): string {
  const escape = (control: string): string => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/\p{Control}/gu, escape);
}

/** Users' text must not be able to move a terminal's cursor or pass for two names. */
export function printable(name: string): string {
  return /[\p{Control},"]|^\s|\s$/u.test(name) ? quoted(name) : name;
}

/** The first of a long list, and how many more it has. */
export function listed<Entry>(entries: readonly Entry[], show: (entry: Entry) => string, most = MAX_LISTED): string {
  const more = entries.length > most ? ` and ${amount(entries.length - most)} more` : '';
  return entries.slice(0, most).map(show).join(', ') + more;
}
