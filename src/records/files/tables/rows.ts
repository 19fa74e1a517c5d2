import type { Render } from '../reading.js';

export interface Row {
  /** Trimmed. */
  readonly cells: readonly string[];
  readonly line: number;
  readonly original: string;
}

/** Rows under named columns, from CSV or ARFF. */
export interface Table {
  /** With no header, they are named 1, 2, 3, …. */
  readonly columns: readonly string[];
  readonly hasHeader: boolean;
  readonly pointIsUsual: boolean;
  /** The first rows of data. */
  readonly sample: readonly Row[];
  readonly render: Render;
  eachRow(visit: (row: Row) => void): Promise<void>;
}
