// The library's way to the readers of `solve`.
import type { Element } from '../../core/element.js';
import type { Objective } from '../../core/objective.js';
import type { RecordRules } from '../fields/rule-fields.js';
import type { WhereOption } from '../fields/where.js';
import { ElementFile } from './element-file.js';
import type { FileFields, FileOptions } from './options.js';
import { readWeights } from './side/weights.js';
import { openSource, withRereadable } from './source.js';

/** Each is the flag of `solve` with that name. */
export interface ReadFileOptions<Payload = unknown> extends FileOptions, Omit<FileFields, 'group'> {
  objective: Objective<Payload>;
  groupBy?: string;
  where?: WhereOption;
  /** A problem's rules. Each element then has the fields that they read, as `offerElement` needs. */
  rules?: RecordRules;
  /** The path of a table of ids and their weights. */
  weights?: string;
  /** A cell of a matrix covers its column if it is at most this. */
  within?: number;
  /** In place of `within`: a cell of a matrix covers its column if it is at least this. */
  minSimilarity?: number;
  skipInvalid?: boolean;
}

export interface FileSummary {
  readonly elements: number;
  /** What was assumed, and which columns were not used. */
  readonly notes: string[];
  /** With `skipInvalid`: how many bad records were left out. */
  readonly skipped: number;
}

export type TakeElement<Payload> = (element: Element<Payload>, group: string) => unknown;

export async function readFile<Payload>(
  path: string,
  options: ReadFileOptions<Payload>,
  take: TakeElement<Payload>,
): Promise<FileSummary> {
  const { id, weight, payload, quantity, groupBy: group, encoding, decimal, skipInvalid } = options;
  const notes = new Set<string>();
  const note = (text: string): void => void notes.add(text);
  const weights =
    options.weights === undefined ? undefined : await readWeights(options.weights, { encoding, decimal, note });
  return withRereadable(await openSource(path), async (source) => {
    const file = new ElementFile(source, { ...options, weights, fields: { id, weight, payload, quantity, group } });
    // The caller cannot be asked to start again, as `solve` does when it finds that an id has several records.
    await file.lookAhead();
    let skipped = 0;
    const { elements } = await file.pass({
      element: (record) => void take(record.element as Element<Payload>, record.group),
      invalid: skipInvalid ? () => void skipped++ : undefined,
      note,
    });
    return { elements, notes: [...notes], skipped };
  });
}
