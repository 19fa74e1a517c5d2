// The types that a registry takes as known, so that no reference brings them, and what each is read as.
import { RecordError } from '../../../core/errors.js';
import { decimalValue } from '../../fields/decimals.js';
import type { Fields } from '../../fields/field-path.js';

const WRAPPED = ['Double', 'Float', 'Int64', 'UInt64', 'Int32', 'UInt32', 'Bool', 'String', 'Bytes'];
const MOST_SECONDS = 253_402_300_799;

const file = (name: string, ...messages: string[]): string =>
  `syntax = "proto3"; package ${name}; ${messages.map((message) => `message ${message}`).join(' ')}`;

export const KNOWN_FILES = [
  file(
    'google.protobuf',
    ...WRAPPED.map((name) => `${name}Value { ${name.toLowerCase()} value = 1; }`),
    'Timestamp { int64 seconds = 1; int32 nanos = 2; }',
    'Duration { int64 seconds = 1; int32 nanos = 2; }',
    'Struct { map<string, Value> fields = 1; }',
    'ListValue { repeated Value values = 1; }',
    'Value { oneof kind { double n = 2; string s = 3; bool b = 4; Struct o = 5; ListValue l = 6; } }',
  ),
  file(
    'google.type',
    'Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
    'Decimal { string value = 1; }',
    'LatLng { double latitude = 1; double longitude = 2; }',
    'Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }',
  ),
  file('confluent.type', 'Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }'),
];

/** Its bytes are digits, and must not be read as text. */
export const DECIMAL = 'confluent.type.Decimal';

function isoTime({ seconds, nanos }: Fields): string {
  if (Math.abs(Number(seconds)) > MOST_SECONDS || Number(nanos) < 0 || Number(nanos) >= 1e9) {
    throw new RecordError('invalid-protobuf', 'a Timestamp is out of range');
  }
  const fraction = `.${String(nanos).padStart(9, '0')}`.replace(/\.?(000)*$/, '');
  return `${new Date(1000 * Number(seconds)).toISOString().slice(0, -'.000Z'.length)}${fraction}Z`;
}

const padded = (value: unknown, digits: number): string => String(value).padStart(digits, '0');
const withNanos = (whole: unknown, nanos: unknown): number => Number(whole) + Number(nanos) / 1e9;

/** By full name, the plain value that a message of that type stands for. */
export const PLAIN_VALUES = new Map<string, (fields: Fields) => unknown>([
  ...WRAPPED.map((name) => [`google.protobuf.${name}Value`, ({ value }: Fields) => value] as const),
  ['google.protobuf.Timestamp', isoTime],
  ['google.protobuf.Duration', ({ seconds, nanos }) => withNanos(seconds, nanos)],
  ['google.protobuf.Struct', ({ fields }) => fields],
  ['google.protobuf.ListValue', ({ values }) => values],
  ['google.protobuf.Value', ({ n, s, b, o, l }) => n ?? s ?? b ?? o ?? l],
  ['google.type.Date', ({ year, month, day }) => `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}`],
  ['google.type.Decimal', ({ value }) => value],
  ['google.type.Money', ({ units, nanos }) => withNanos(units, nanos)],
  [DECIMAL, ({ value, scale }) => decimalValue(value as Buffer, 0, (value as Buffer).length, scale as number)],
]);
