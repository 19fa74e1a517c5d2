import type { FileMetaData } from 'hyparquet';

/** An index that pandas stores as a formula, and in no column. */
export interface RangeIndex {
  readonly name: string | null;
  readonly start: number;
  readonly step: number;
}

/** The names of the columns that hold pandas' index, or its range. Undefined if the file has none. */
export function pandasIndex({ key_value_metadata }: FileMetaData): string[] | RangeIndex | undefined {
  const text = key_value_metadata?.find(({ key }) => key === 'pandas')?.value;
  let parts: unknown;
  try {
    parts = (JSON.parse(text ?? '{}') as { index_columns?: unknown }).index_columns;
  } catch {
    return undefined;
  }
  if (!Array.isArray(parts) || parts.length === 0) return undefined;
  if (parts.every((part) => typeof part === 'string')) return parts;
  const range = parts[0] as RangeIndex | null;
  return range && [range.start, range.step].every(Number.isSafeInteger) ? range : undefined;
}
