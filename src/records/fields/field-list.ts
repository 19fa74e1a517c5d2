// Several fields are one text, as on the command line: lat,lon. A name that holds a comma stands in double quotes.

const ENTRY = /\s*(?:"((?:[^"]|"")+)"\s*|([^,]*))(?:,|$)/gy;

/** The names in a text. It has just one, the text itself, unless it is a list. */
export function splitFields(text: string): string[] {
  const names = [...text.matchAll(ENTRY)]
    .filter(({ index }) => index < text.length)
    .map(([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim());
  return names.length > 1 && !names.includes('') ? names : [text];
}

export function joinFields(names: readonly string[]): string {
  if (names.length === 1) return names[0]!;
  return names.map((name) => (/[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(',');
}
