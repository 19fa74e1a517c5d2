import { nameOf } from '../../core/element.js';
import { describeValue, type RecordError, tryOut, UsageError } from '../../core/errors.js';
import type { FieldWatch } from '../fields/field-watch.js';
import type { ScreenOf } from '../messages/json/fast-path.js';
import type { Fields } from '../fields/field-path.js';
import type { GroupedElement } from '../fields/mapping.js';
import type { Mismatch } from '../fields/where.js';
import { withBytes, type ByteOptions } from './bytes.js';
import { EmptyFileError, MissingFieldError } from './errors.js';
import { readFormat, type ReadRows } from './formats.js';
import { refusing } from './lines.js';
import { AmbiguityError } from './numbers.js';
import { faultAt, type Layout, type Reading, type ReadOptions, type Render } from './reading.js';
import type { IdLog } from './repeats/id-log.js';
import { askedFields, endSifting, sieveOf } from './sieve.js';
import type { Source } from './source.js';
import { textOfElement } from './tables/write.js';
import type { TextOptions } from './text.js';
import { Weigher } from './weights.js';

export type { Layout, ReadOptions, Render } from './reading.js';

/** Where a record stands in its file. It is reused for the next one. */
export interface Place {
  readonly line: number;
  readonly layout: Layout;
}

export interface ReadHandlers extends Pick<TextOptions, 'note'>, ByteOptions {
  /** `original` gives the record as it was written, during this call. A RecordError refuses the record. */
  element(record: GroupedElement, original: () => string, place?: Place): void;
  /** Lets JSON records that a group would turn down go by without being parsed. */
  screenOf?: ScreenOf;
  /** With this, a bad record is reported here and the read goes on. */
  invalid?(message: string, error: RecordError): void;
  /** Is told of each record that `where` leaves out, with its id if that can be read. */
  filtered?(id: string | undefined, mismatch: Mismatch): void;
  /** Is said of a bad record that stops the read, if its fault names no flag. */
  advice?: string;
  /** Is given the id of each valid record, where a format lets ids repeat. */
  ids?: IdLog;
  /** Reads a file that is a table, in place of `readTable`. */
  readRows?: ReadRows;
}

export interface ReadResult {
  /** Valid records, those turned down included. */
  readonly records: number;
  readonly layout: Layout;
  readonly render: Render;
}

/** Hands one pass's records to the handlers, and keeps count. */
export class Delivery implements Reading {
  records = 0;
  readonly screenOf: ScreenOf | undefined;
  readonly ids: IdLog | undefined;
  readonly sieve: FieldWatch | undefined;
  private readonly place: { line: number; readonly layout: Layout };
  private readonly weigher: Weigher | undefined;
  private readonly notes = new Set<string>();
  private refused: string | undefined;

  constructor(
    readonly name: string,
    readonly options: ReadOptions,
    private readonly handlers: ReadHandlers,
    readonly layout: Layout = { parts: {}, unit: 'line' },
  ) {
    this.weigher = options.weights && new Weigher(options.weights);
    this.sieve = sieveOf(options);
    this.screenOf = (options.weights ?? this.sieve) ? undefined : handlers.screenOf;
    this.ids = options.numberRows ? undefined : handlers.ids;
    this.place = { line: 0, layout };
  }

  readonly note = (text: string): void => {
    if (!this.notes.has(text)) this.handlers.note?.(text);
    this.notes.add(text);
  };

  readonly refuse: Reading['refuse'] = (line, error) => {
    const fault = faultAt(this, line, error.message, this.layout.unit);
    if (error instanceof AmbiguityError) throw fault;
    if (!this.handlers.invalid) {
      const { advice } = this.handlers;
      const Fault = error.code === 'missing-field' && this.records === 0 ? MissingFieldError : UsageError;
      throw new Fault(advice && !/ --[a-z]/.test(error.message) ? `${fault.message}; ${advice}` : fault.message);
    }
    this.refused ??= fault.message;
    this.handlers.invalid(fault.message, error);
  };

  admits(record: Fields, idOf: () => unknown): boolean {
    const mismatch = this.sieve!.see(record);
    if (mismatch) this.handlers.filtered?.(nameOf(tryOut(idOf)), mismatch);
    return !mismatch;
  }

  take(line: number, read: () => GroupedElement | undefined, original?: () => string, content?: number): void {
    refusing(this, line, () => {
      let record = read();
      if (!record) return;
      if (this.sieve?.records === 0) {
        const field = describeValue(askedFields(this.options)[0]);
        throw new UsageError(`${this.name} is in a format that has no fields, so ${field} cannot be read from it`);
      }
      if (this.weigher) record = { group: record.group, element: this.weigher.weigh(record.element) };
      this.place.line = line;
      this.handlers.element(record, original ?? (() => textOfElement(record.element)), this.place);
      this.records++;
      if (!this.ids || content === undefined) return;
      this.ids.has(record.element.id);
      this.ids.add(record.group, content);
    });
  }

  end(render: Render): ReadResult {
    const { name, records, layout, refused } = this;
    if (records > 0 || !refused) endSifting(this.sieve, name, this.note);
    if (records === 0 && refused) throw new UsageError(`no record is valid: ${refused}`);
    if (records === 0) throw new EmptyFileError(`${name} is empty: it has no records`);
    this.weigher?.report(this.note);
    layout.parts.weight = this.options.weights?.origin ?? layout.parts.weight;
    return { records, layout, render };
  }
}

/** One streamed pass over a file's records. Whatever is wrong with it becomes a UsageError that names the place. */
export async function readRecords(source: Source, options: ReadOptions, handlers: ReadHandlers): Promise<ReadResult> {
  const delivery = new Delivery(source.name, options, handlers);
  const render = await withBytes(source, (bytes) => readFormat(delivery, source, bytes, handlers.readRows), handlers);
  return delivery.end(render);
}
