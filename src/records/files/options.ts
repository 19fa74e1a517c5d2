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
] as const;

export const DECIMAL_MARKS = ['point', 'comma'] as const;

export type FileFormat = (typeof FILE_FORMATS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** How a file is written. Whatever is left out is worked out from the file. */
export interface FileOptions {
  format?: FileFormat;
  /** Any name that iconv-lite knows. */
  encoding?: string;
  /** Between the cells of a row. */
  delimiter?: string;
  /** Between the entries of a list in one cell. */
  listSeparator?: string;
  decimal?: DecimalMark;
  /** The line that holds a table's header, from 1; 0 if it has none. */
  headerLine?: number;
  /** Number the records from 1, in place of reading an id. */
  numberRows?: boolean;
  /** Keep each edge of an edge list to the direction given. */
  directed?: boolean;
}

/** Which fields or columns hold an element's parts. */
export interface FileFields {
  id?: string;
  weight?: string;
  /** In a table, it may name several columns. */
  payload?: string;
  group?: string;
}
