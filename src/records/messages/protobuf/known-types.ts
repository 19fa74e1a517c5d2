// The types that a registry takes as known, so that no reference brings them, and what each is read as.
import { RecordError } from '../../../core/errors.js';
import { decimalValue } from '../../fields/decimals.js';
import type { Fields } from '../../fields/field-path.js';

const WRAPPED = ['Double', 'Float', 'Int64', 'UInt64', 'Int32', 'UInt32', 'Bool', 'String', 'Bytes'];
const MOST_SECONDS = 253_402_300_799;

const file = (name: string, ...types: string[]): string =>
  `syntax = "proto3"; package ${name}; ${types.map((type) => (type.startsWith('enum ') ? type : `message ${type}`)).join(' ')}`;
const numbered = (type: string, names: string, first = 1): string =>
  names
    .split(' ')
    .map((name, index) => `${type} ${name} = ${first + index};`)
    .join(' ');
const enumOf = (name: string, values: string): string => `enum ${name} { ${numbered('', values, 0)} }`;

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
    'Fraction { int64 numerator = 1; int64 denominator = 2; }',
    'Interval { google.protobuf.Timestamp start_time = 1; google.protobuf.Timestamp end_time = 2; }',
    `TimeOfDay { ${numbered('int32', 'hours minutes seconds nanos')} }`,
    `Quaternion { ${numbered('double', 'x y z w')} }`,
    `Color { ${numbered('float', 'red green blue')} google.protobuf.FloatValue alpha = 4; }`,
    `PostalAddress { int32 revision = 1; ${numbered('string', 'region_code language_code postal_code sorting_code', 2)}
      ${numbered('string', 'administrative_area locality sublocality', 6)}
      ${numbered('repeated string', 'address_lines recipients', 9)} string organization = 11; }`,
    enumOf('DayOfWeek', 'DAY_OF_WEEK_UNSPECIFIED MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY'),
    enumOf(
      'Month',
      'MONTH_UNSPECIFIED JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER',
    ),
    enumOf('CalendarPeriod', 'CALENDAR_PERIOD_UNSPECIFIED DAY WEEK FORTNIGHT MONTH QUARTER HALF YEAR'),
  ),
  file('confluent.type', 'Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }'),
];

/** For a type whose bytes are a decimal's digits, and must not be read as text. */
export const decimalIn = ({ value, scale }: Fields): unknown =>
  value instanceof Buffer ? decimalValue(value, 0, value.length, Number(scale)) : null;

const padded = (value: unknown, digits: number): string => String(value).padStart(digits, '0');
const fractionOf = (nanos: unknown): string => `.${padded(nanos, 9)}`.replace(/\.?(000)*$/, '');

function isoTime({ seconds, nanos }: Fields): string {
  if (Math.abs(Number(seconds)) > MOST_SECONDS || Number(nanos) < 0 || Number(nanos) >= 1e9) {
    throw new RecordError('invalid-protobuf', 'a Timestamp is out of range');
  }
  return `${new Date(1000 * Number(seconds)).toISOString().slice(0, -'.000Z'.length)}${fractionOf(nanos)}Z`;
}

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
  ['google.type.Fraction', ({ numerator, denominator }) => Number(numerator) / Number(denominator)],
  [
    'google.type.TimeOfDay',
    ({ hours, minutes, seconds, nanos }) =>
      [hours, minutes, seconds].map((part) => padded(part, 2)).join(':') + fractionOf(nanos),
  ],
  ['confluent.type.Decimal', decimalIn],
]);
