// The pages' bundle holds this too, so it imports nothing.

/** True if a spreadsheet would run the cell, even inside quotes. */
export const startsFormula = (cell: string): boolean => /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell);

/** An apostrophe keeps a cell as text. One that has its own gets another, or `=1` and `'=1` would be written alike. */
export function guardUnless(isHarmless: (cell: string) => boolean, cell: string): string {
  const bare = cell.replace(/^'+/, '');
  return startsFormula(bare) && !isHarmless(bare) ? `'${cell}` : cell;
}

/** A name as a CSV cell that no spreadsheet runs, or changes as it would +44. */
export function csvCell(text: string): string {
  const inert = guardUnless((bare) => /^-\d+(\.\d+)?$/.test(bare), text);
  // Where commas are decimal marks, a spreadsheet starts a new cell at a semicolon.
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
