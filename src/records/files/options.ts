export const FILE_FORMATS = [
  'jsonl',
  'json',
  'csv',
  'tsv',
  'baskets',
  'snap',
  'gset',
  'orlib-scp',
  'orlib-rail',
  'arff',
  'parquet',
  'xlsx',
  'npy',
  'lcov',
] as const;

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export const REPEAT_RULES = ['first', 'last', 'merge'] as const;
export const CELL_KINDS = ['names', 'marks', 'amounts'] as const;

export type FileFormat = (typeof FILE_FORMATS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type RepeatRule = (typeof REPEAT_RULES)[number];

/** How a file is written. Whatever is left out is worked out from the file. */
export interface FileOptions {
  format?: FileFormat;
  /** Any name that iconv-lite knows. */
  encoding?: string;
  /** Between the cells of a row. */
  delimiter?: string;
  /** Between the entries of a list in one cell, or `none`. */
  listSeparator?: string;
  /** The cells that stand for no value, in place of the usual ones. */
  missing?: readonly string[];
  /** What the cells hold when items span columns. */
  cells?: (typeof CELL_KINDS)[number];
  /** A workbook's sheet, by its name or its number from 1. */
  sheet?: string;
  /** What a repeated id means when its records disagree. */
  repeats?: RepeatRule;
  /** Elements and items change places. */
  transpose?: boolean;
  /** Neither add nor drop the apostrophe that keeps a spreadsheet from running a cell as a formula. */
  verbatim?: boolean;
  decimal?: DecimalMark;
  /** The line that holds a table's header, from 1; 0 if it has none. */
  headerLine?: number;
  /** Number the records from 1, in place of reading an id. */
  numberRows?: boolean;
  /** Keep each edge of an edge list to the direction given. */
  directed?: boolean;
  /** Keep each element's fields, even where the elements must be held. */
  keepsFields?: boolean;
}

/** Which fields or columns hold an element's parts. */
export interface FileFields {
  id?: string;
  weight?: string;
  /** In a table, it may name several columns. */
  payload?: string;
  /** In a table of pairs: how much of the item a row gives. */
  quantity?: string;
  group?: string;
}
