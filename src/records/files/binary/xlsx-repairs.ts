import { unzipSync, zipSync } from 'fflate';

// The library misreads a few things that writers other than Excel produce. They are rewritten as Excel has them.

/** Any workbook that `repaired` would change has a part that matches. */
export const MAY_NEED_REPAIR = /<!\[CDATA\[| t=["']d["']|date1904=["']true|fullCalcOnLoad=|calcOnSave=/;

const CDATA = /<!\[CDATA\[(.*?)\]\]>/gs;
const ISO_CELL = /(<(?:\w+:)?c\b[^<>]* t=["'])d(?=["'])/g;
const IS_NOT_CALCULATED = /fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)/;
const FORMULA_CELL =
  /(<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*>\s*<(?:\w+:)?f\b[^<>]*(?:\/>|>[^<]*<\/(?:\w+:)?f>)\s*<(?:\w+:)?v>)([^<]*)/g;

/** XlsxWriter stores 0 for each formula. Where another formula of the column has a result, a 0 is a result too. */
function withoutPlaceholders(sheet: string, onEmptied: (cell: string) => void): string {
  const calculated = new Set<string>();
  for (const [, , column, , value] of sheet.matchAll(FORMULA_CELL)) if (value !== '0') calculated.add(column!);
  return sheet.replace(FORMULA_CELL, (whole, start: string, column: string, row: string) => {
    if (calculated.has(column)) return whole;
    onEmptied(column + row);
    return start;
  });
}

/** The archive's size must have been checked. `onEmptied` hears of each formula that was never run. */
export function repaired(archive: Buffer, onEmptied: (cell: string) => void): Buffer {
  const parts = unzipSync(archive, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  const textOf = (name: string): string => Buffer.from(parts[name] ?? []).toString('latin1');
  const isCalculated = !IS_NOT_CALCULATED.test(textOf('xl/workbook.xml'));
  let isChanged = false;
  for (const name of Object.keys(parts)) {
    const given = textOf(name);
    let text = given
      .replace(CDATA, (_, inner: string) => inner.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`))
      // As text, an ISO time is not moved by this machine's time zone, and needs no date.
      .replace(ISO_CELL, '$1str');
    if (name === 'xl/workbook.xml') text = text.replace(/(?<=date1904=["'])true/, '1');
    if (!isCalculated) text = withoutPlaceholders(text, onEmptied);
    if (text === given) continue;
    parts[name] = Buffer.from(text, 'latin1');
    isChanged = true;
  }
  return isChanged ? Buffer.from(zipSync(parts, { level: 0 })) : archive;
}
