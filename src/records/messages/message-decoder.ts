import { type Element, nameOf, readElement } from '../../core/element.js';
import { RecordError, tryOut } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { fromScaled } from '../fields/decimals.js';
import { type Fields, isFields, jsonIn } from '../fields/field-path.js';
import type { FieldWatch } from '../fields/field-watch.js';
import { checkRecordSize, RECORD_LIMITS, type RecordLimits } from '../fields/limits.js';
import { FieldMapping, type MappingOptions } from '../fields/mapping.js';
import type { Mismatch } from '../fields/where.js';
import { Base64Names } from './connect/base64-names.js';
import { type Change, columnsIn } from './connect/change.js';
import { DecimalRules, type DecimalsOption } from './connect/decimal-rules.js';
import { readRow } from './connect/row.js';
import type { Position } from './connect/position.js';
import type { ScreenOf } from './element-bytes.js';
import type { FormatSettings, ValuePaths } from './format.js';
import { jsonFormat, schemaFormats } from './formats.js';
import { stringifyJson } from './json/parse.js';
import { idFieldOf } from './keys/key-id.js';
import { KeyReader } from './keys/key-reader.js';
import type { KeyFormat } from './keys/raw-keys.js';
import type { MessageSpan } from './message.js';
import { PayloadLocator, SchemaNeeded } from './payload-locator.js';
import { explainApicurio } from './registry/apicurio.js';
import type { SchemaSource } from './registry/client.js';
import type { SchemaKey } from './registry/framing.js';
import { SchemaCache } from './registry/schema-cache.js';
import type { WatchedIds } from './watched-ids.js';

export type { MessageSpan, Position, ScreenOf };

/** `row` is the whole row as JSON, where rows are wanted. */
export type RowElement = Element & { readonly row?: string };

/** A row that `where` leaves out. Its id is undefined if that cannot be read. */
export type Filtered = Mismatch & { readonly id: string | undefined; readonly record: Fields };

export type Decoded =
  /** Also a message that concerns no row, such as a heartbeat. */
  | { readonly kind: 'turned-down'; readonly filtered?: Filtered }
  | { readonly kind: 'element'; readonly group: string; readonly element: RowElement }
  /** Only in a table, where a row that does not match is one too. */
  | { readonly kind: 'delete'; readonly id: string; readonly filtered?: Filtered }
  /** Only in a table: every row is gone. */
  | { readonly kind: 'truncate' }
  /** In a table it has an id whenever the key could be read, since an unusable update still ends the old version. */
  | { readonly kind: 'error'; readonly error: RecordError; readonly id?: string }
  /** Await `load`, then decode the same message again. `load` throws the registry's errors, and can be retried. */
  | { readonly kind: 'needs-schema'; readonly key: SchemaKey; readonly load: () => Promise<void> };

export interface DecoderInput extends MappingOptions {
  /** Its name tells a registry where to look for a schema. */
  readonly topic?: string;
  readonly mode?: 'events' | 'table';
  readonly idFromKey?: boolean;
  readonly keyFormat?: KeyFormat;
  readonly decimals?: DecimalsOption;
  readonly limits?: RecordLimits;
}

export interface DecoderOptions {
  readonly objective: Objective;
  readonly input: DecoderInput;
  readonly registry?: SchemaSource;
  /** Without it no element is turned down. */
  readonly screenOf?: ScreenOf;
  /**
   * No message with one of these ids is turned down. With it, a delete of any other id is, and the screen may turn a
   * row down before `where` is asked.
   */
  readonly watched?: WatchedIds;
  /** While they are wanted, an element that is not turned down has its row. */
  readonly rows?: { readonly areWanted: boolean };
  /** Is shown each row, in place of the mapping's own `where`. */
  readonly fieldWatch?: FieldWatch;
  /** For records that are not the objective's elements. */
  readonly mapping?: FieldMapping;
}

const TURNED_DOWN: Decoded = { kind: 'turned-down' };
const TRUNCATE: Decoded = { kind: 'truncate' };
const USE_TABLE = 'to follow a topic whose rows change, set input.mode: table';

/** Reads users' messages, and asks each group's screen whether the element might be stored. */
export class MessageDecoder {
  private readonly settings: FormatSettings;
  private readonly isTable: boolean;
  private readonly rows: DecoderOptions['rows'];
  /** May be taken away once it has seen enough. */
  fieldWatch: FieldWatch | undefined;
  private readonly names: Base64Names;
  private readonly values: PayloadLocator;
  /** Present when the id comes from the key. */
  private readonly keys: KeyReader | undefined;

  constructor({ objective, input, registry, screenOf = () => undefined, watched, ...given }: DecoderOptions) {
    const { limits = RECORD_LIMITS } = input;
    const mapping = given.mapping ?? new FieldMapping(objective, input);
    this.rows = given.rows;
    this.fieldWatch = given.fieldWatch;
    const decimals = new DecimalRules(input.decimals, mapping);
    const names = (this.names = new Base64Names(decimals));
    const isTable = (this.isTable = input.mode === 'table');
    const idIsGiven = isTable || input.idFromKey === true;
    const settings = (this.settings = {
      mapping,
      idField: idFieldOf(input),
      turnsDownDeletes: isTable && watched !== undefined,
      skipsWhere: watched !== undefined,
      screenOf,
      idIsGiven,
      limits,
      decimals,
      watched,
    });
    const json = jsonFormat(settings);
    const compile = schemaFormats(settings, json);
    const schemasOf = (part: 'key' | 'value') =>
      registry && new SchemaCache(registry, input.topic && `${input.topic}-${part}`, compile);
    this.values = new PayloadLocator('__value_schema_id', json, schemasOf('value'));
    this.keys = idIsGiven ? new KeyReader(settings, json, schemasOf('key'), input.keyFormat, names) : undefined;
  }

  decode(message: MessageSpan): Decoded {
    try {
      return this.scan(message) ?? this.readInFull(message);
    } catch (error) {
      if (error instanceof SchemaNeeded) return { kind: 'needs-schema', key: error.key, load: error.load };
      throw error;
    }
  }

  /** The position in the database's log of a Debezium event that `decode` has just read, if it has one. */
  positionOf(message: MessageSpan): Position | undefined {
    const { values } = this;
    const { bytes, valueStart, valueLength } = message;
    if (valueLength < 0 || valueLength > this.settings.limits.maxRecordBytes) return undefined;
    try {
      values.locate(message, valueStart, valueStart + valueLength);
      return values.format.values.position?.(bytes, values.start, valueStart + valueLength);
    } catch {
      // `decode` has reported what is wrong with it.
      return undefined;
    }
  }

  /** The whole row of a message that `decode` has just read, if it has one, be it usable or not. */
  rowIn(message: MessageSpan): Fields | undefined {
    const change = tryOut(() => this.readValue(message));
    const row = change?.kind === 'row' && tryOut(() => this.settings.mapping.fieldsOf(this.rowOf(change, message)));
    return isFields(row) ? row : undefined;
  }

  /** The fast paths. A record with a bad key is a dead letter, even if its element would be turned down. */
  private scan(message: MessageSpan): Decoded | undefined {
    const { values, keys, settings } = this;
    const { bytes, valueStart, valueLength } = message;
    if (this.names.hasSuspects || valueLength > settings.limits.maxRecordBytes) return undefined;
    const end = valueStart + valueLength;
    try {
      // Before the key, which could pass for plain bytes while a registry hides both schemas.
      if (valueLength >= 0) values.locate(message, valueStart, end);
    } catch (error) {
      if (error instanceof RecordError) return undefined;
      throw error;
    }
    if (keys !== undefined && !keys.passes(message)) return undefined;
    if (valueLength < 0) return settings.turnsDownDeletes ? TURNED_DOWN : undefined;
    const { where, rules } = settings.mapping;
    // A screen must not be shown an element without its fields, and an engine no row that does not count.
    if (rules !== undefined || (where !== undefined && !settings.skipsWhere)) return undefined;
    const paths = values.format.values;
    if (paths.turnsDown(bytes, values.start, end)) return TURNED_DOWN;
    return where || this.rows?.areWanted ? undefined : this.takeScanned(paths, message);
  }

  /** Spares the parsing of a record that the screen has let through. Another objective might tell 7 from "7". */
  private takeScanned(paths: ValuePaths, message: MessageSpan): Decoded | undefined {
    const { objective } = this.settings.mapping;
    const record = objective.name === 'coverage' && !this.fieldWatch ? paths.scanned?.(message.bytes) : undefined;
    if (!record) return undefined;
    const id = this.keys ? this.keys.read(message) : record.id;
    return tryOut(() => this.screened(record.group, readElement(objective, id, record.weight, record.items)));
  }

  private readInFull(message: MessageSpan): Decoded {
    const id = this.keys?.read(message);
    try {
      const change = this.readValue(message);
      const decoded = this.apply(change, id, message);
      if (decoded.kind !== 'element' || change.kind !== 'row' || !this.rows?.areWanted) return decoded;
      return { ...decoded, element: { ...decoded.element, row: stringifyJson(this.rowOf(change, message)) } };
    } catch (thrown) {
      if (!(thrown instanceof RecordError)) throw thrown;
      const error = explainApicurio(thrown, message);
      return this.isTable && typeof id === 'string' ? { kind: 'error', error, id } : { kind: 'error', error };
    }
  }

  private readValue(message: MessageSpan): Change {
    const { values } = this;
    const { bytes, valueStart, valueLength } = message;
    if (valueLength < 0 && this.isTable) return { kind: 'delete' };
    if (valueLength < 0) throw new RecordError('null-value', `the message has no value; ${USE_TABLE}`);
    checkRecordSize(valueLength, this.settings.limits);
    values.locate(message, valueStart, valueStart + valueLength);
    return values.format.values.read(bytes, values.start, valueStart + valueLength);
  }

  private rowOf({ record, isAfter }: Extract<Change, { kind: 'row' }>, message: MessageSpan): unknown {
    const { format, start } = this.values;
    const value = format.values.whole?.(message.bytes, start, message.valueStart + message.valueLength) as
      Fields | undefined;
    const whole = value && isAfter ? jsonIn(value.after) : value;
    return columnsIn(whole ?? record, this.settings.mapping);
  }

  /** `id` is from the key. A fault in it counts only for a change to one row: a truncate has no key. */
  private apply(change: Change, id: string | RecordError | undefined, message: MessageSpan): Decoded {
    const { watched } = this.settings;
    if (change.kind === 'nothing') return TURNED_DOWN;
    if (change.kind !== 'row' && !this.isTable) {
      throw new RecordError('null-value', `the message is a ${change.kind}; ${USE_TABLE}`);
    }
    if (change.kind === 'truncate') return TRUNCATE;
    if (id instanceof RecordError) throw id;
    if (change.kind !== 'row') return watched?.has(id!) === false ? TURNED_DOWN : { kind: 'delete', id: id! };
    if (this.keys?.doubt) throw this.keys.doubt;
    const filtered = this.filter(change, id, message);
    if (filtered) {
      const isDelete = this.isTable && watched?.has(id!) !== false;
      return isDelete ? { kind: 'delete', id: id!, filtered } : { kind: 'turned-down', filtered };
    }
    const { group, element } = readRow(change, id, this.settings, this.names);
    return this.screened(group, element);
  }

  private filter(
    change: Extract<Change, { kind: 'row' }>,
    id: string | undefined,
    message: MessageSpan,
  ): Filtered | undefined {
    const { mapping } = this.settings;
    const { fieldWatch } = this;
    const record = (fieldWatch ?? mapping.where) && mapping.fieldsOf(change.record);
    // What is no row at all is a bad record.
    if (!isFields(record)) return undefined;
    const mismatch = fieldWatch
      ? fieldWatch.see(record, () => this.rowOf(change, message))
      : mapping.where!.mismatch(record);
    return mismatch && { ...mismatch, record, id: id ?? nameOf(tryOut(() => fromScaled(mapping.id.find(record)))) };
  }

  private screened(group: string, element: Element): Decoded {
    const { screenOf, watched } = this.settings;
    const isRefused = screenOf(group)?.mayStore(element) === false && !watched?.has(element.id);
    return isRefused ? TURNED_DOWN : { kind: 'element', group, element };
  }
}
