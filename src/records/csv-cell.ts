// The pages' bundle holds this too, so it imports nothing.

/** A spreadsheet runs a cell that starts like this as a formula, even inside quotes. A plain number does no harm. */
const FORMULA = /^'*(?!-\d+(\.\d+)?$)(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/**
 * A user's text as a CSV cell that no spreadsheet runs. A formula gets an apostrophe in front. So does a formula that
 * already has some, or `=1` and `'=1` would be written alike.
 */
export function csvCell(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  // Where commas are decimal marks, a spreadsheet starts a new cell at a semicolon.
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
