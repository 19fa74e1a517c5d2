// A member of an earlier release refuses Avro with a field more, but ignores a header. So what format 2 lacks, and such
// a member can do without, travels as JSON in a header of the same record.
import { isFields } from '../../records/fields/field-path.js';
import { messageIn, type Header, type Message, type RecordCursor } from '../topics/log.js';
import { parseJson } from './avro.js';

const KEY = 'streamcover.annex';
const KEY_BYTES = Buffer.from(KEY);

/** A field of the value, or of an object in it. */
export type AnnexField = readonly [name: string, inner?: string];

type Fields = Record<string, unknown>;

/** Undefined if the value has none of these fields. */
export function annexOf(value: object, fields: readonly AnnexField[]): Header[] | undefined {
  let annex: Fields | undefined;
  for (const [name, inner] of fields) {
    const outer = (value as Fields)[name];
    const found = inner === undefined ? outer : (outer as Fields | undefined)?.[inner];
    if (found !== undefined) (annex ??= {})[inner ?? name] = found;
  }
  return annex && [{ key: KEY, value: Buffer.from(JSON.stringify(annex)) }];
}

export const annexBytes = ({ headers }: Pick<Message, 'headers'>): number =>
  headers?.find(({ key }) => key === KEY)?.value?.length ?? 0;

/** Puts the message's annex back into the value that was decoded from it. */
export function withAnnex<Value extends object>(value: Value, fields: readonly AnnexField[], message: Message): Value {
  const text = message.headers?.find(({ key }) => key === KEY)?.value?.toString();
  const annex = text && parseJson(text, 'its annex');
  if (!isFields(annex)) return value;
  for (const [name, inner] of fields) {
    const holder = inner === undefined ? value : (value as Fields)[name];
    const key = inner ?? name;
    if (holder && annex[key] !== undefined) (holder as Fields)[key] = annex[key];
  }
  return value;
}

/** Like `messageIn`, with the annex. */
export function annexedMessageIn(records: RecordCursor): Message {
  if (!records.header) return records.record();
  const value = records.header(KEY_BYTES);
  return value ? { ...messageIn(records), headers: [{ key: KEY, value }] } : messageIn(records);
}
