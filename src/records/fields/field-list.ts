// Several fields are one text, as on the command line: lat,lon. A name that holds a comma stands in double quotes.

const ENTRY = /\s*(?:"((?:[^"]|"")+)"\s*|([^,]*))(?:,|$)/gy;

/** The names in a text. It has just one, the text itself, unless it is a list. */
export function splitFields(text: string): string[] {
  const names = [...text.matchAll(ENTRY)]
    .filter(({ index }) => index < text.length)
    .map(([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim());
  return names.length > 1 && !names.includes('') ? names : [text];
}

/** The fields that name one item together, as in file+line. It is empty unless the text is such a list. */
export function splitJoined(text: string): string[] {
  const names = text.split('+').map((name) => name.trim());
  return names.length > 1 && !names.includes('') && !text.includes(',') ? names : [];
}

/** The item that several values name. A value with a plus in it is quoted, so that distinct values never merge. */
export const joinedName = (values: readonly string[]): string =>
  values.map((value) => (/^"|\+/.test(value) ? JSON.stringify(value) : value)).join('+');

export function joinFields(names: readonly string[]): string {
  if (names.length === 1) return names[0]!;
  return names.map((name) => (/[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(',');
}
