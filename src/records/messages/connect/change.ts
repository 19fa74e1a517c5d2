// What a message's value does to its row, whether it is a plain record, in Connect's wrapper, or a Debezium event.
import { describeValue, RecordError } from '../../../core/errors.js';
import { type Fields, isFields, jsonIn } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { isWrapper, unwrap } from './wrapper.js';

/** "typed" has a schema, which tells a decimal from text. "connect" has none, yet bears the marks of a connector. */
export type Origin = 'typed' | 'connect' | 'unknown';

export type Change =
  | {
      readonly kind: 'row';
      /** What the mapping's paths start from. */
      readonly record: unknown;
      /** True if the record is the `after` of an event. */
      readonly isAfter: boolean;
      readonly origin: Origin;
      /** True if it is from an update, or is flattened and may be. */
      readonly mayBeUpdate: boolean;
    }
  /** A heartbeat or a logical-decoding message is "nothing". */
  | { readonly kind: 'delete' | 'truncate' | 'nothing' };

const DELETE: Change = { kind: 'delete' };
const NOTHING: Change = { kind: 'nothing' };
const WITHOUT_ROW = new Map<unknown, Change>([
  ['d', DELETE],
  ['t', { kind: 'truncate' }],
  ['m', NOTHING],
]);
const WRITES = new Set<unknown>(['r', 'c', 'u']);
const EVENT_FIELDS = new Set('op before after source message transaction ts_ms ts_us ts_ns'.split(' '));

const row = (record: unknown, origin: Origin, isAfter = false, mayBeUpdate = false): Change => ({
  kind: 'row',
  record,
  origin,
  isAfter,
  mayBeUpdate,
});

/** An `op` alone is not enough: a user's own record may have one, and a truncate empties the table. */
function isEvent(body: Fields, after: unknown): boolean {
  const { op } = body;
  if (typeof op !== 'string') return false;
  if (WRITES.has(op) && isFields(after)) return true;
  if (op === 'd' && after === null) return true;
  const isWhole = WITHOUT_ROW.has(op) && 'before' in body && 'after' in body && 'source' in body;
  return isWhole || Object.keys(body).every((name) => EVENT_FIELDS.has(name));
}

function isHeartbeat(body: Fields): boolean {
  return 'ts_ms' in body && Object.keys(body).length === 1;
}

/** True if the mapping goes into an event by hand, as `after.cost` does. */
export function mapsEventByHand(mapping: FieldMapping): boolean {
  return mapping.payloadIsUnder('after') || mapping.payloadIsUnder('before');
}

/**
 * A record that has the mapped payload is read as it stands. Only one that lacks it is looked into, so a mapping
 * written for the envelope, and a plain record with a field named like one of an envelope's, mean what they say.
 */
export function changeIn(value: unknown, mapping: FieldMapping, given: Origin = 'unknown'): Change {
  const wrapper = isWrapper(value) ? value : undefined;
  const body = wrapper ? unwrap(wrapper) : value;
  const inEvent = given === 'typed' || wrapper?.schema ? 'typed' : 'connect';
  if (body === null) return DELETE;
  if (!isFields(body)) return row(wrapper && mapping.payloadIsUnder('payload') ? wrapper : body, inEvent);
  const { __deleted: isDeleted } = body;
  if (isDeleted === 'true' || isDeleted === true) return DELETE;
  const origin = wrapper || isDeleted !== undefined ? inEvent : given;
  const mayBeUpdate = (body.op ?? body.__op ?? (isDeleted !== undefined && 'u')) === 'u';
  if (!wrapper && body.op === undefined && !isHeartbeat(body)) return row(body, origin, false, mayBeUpdate);

  const after = jsonIn(body.after);
  const hasEvent = isEvent(body, after);
  const isWrite = hasEvent && WRITES.has(body.op);
  if (mapping.hasPayload(body))
    return row(body, hasEvent && mapsEventByHand(mapping) ? inEvent : origin, false, mayBeUpdate);
  if (isWrite && isFields(after) && mapping.hasPayload(after)) return row(after, inEvent, true, mayBeUpdate);
  if (wrapper && mapping.hasPayload(wrapper)) return row(wrapper, origin, false, mayBeUpdate);
  if (isHeartbeat(body)) return NOTHING;
  if (hasEvent && !isWrite) return changeWithoutRow(body.op);

  // The payload is missing, so this only chooses the record that the error describes.
  if (wrapper && mapping.payloadIsUnder('payload')) return row(wrapper, origin);
  if (!isWrite || mapsEventByHand(mapping)) return row(body, origin);
  if (isFields(after)) return row(after, inEvent, true);
  throw new RecordError('missing-field', `the event has the op ${describeValue(body.op)}, but no row in "after"`);
}

/** The row's own columns, with no envelope, even if the mapping goes through one by hand. */
export function columnsIn(record: unknown, mapping: FieldMapping): unknown {
  const body = isWrapper(record) ? record.payload : record;
  if (!isFields(body) || (body === record && !mapsEventByHand(mapping))) return body;
  const after = jsonIn(body.after);
  return isFields(after) && isEvent(body, after) ? after : body;
}

function changeWithoutRow(op: unknown): Change {
  const change = WITHOUT_ROW.get(op);
  if (change) return change;
  throw new RecordError('unsupported-format', `the event's op is ${describeValue(op)}, not r, c, u, d, t or m`);
}
