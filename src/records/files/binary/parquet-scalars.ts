import type { SchemaElement } from 'hyparquet';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';

/** Turns a stored value that is not null into what it stands for. */
export type Read = (stored: never) => unknown;

/** A byte array that is valid UTF-8 is stored as its text. */
export type StoredBytes = string | Uint8Array;

const NANOSECONDS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const JULIAN_DAY_OF_1970 = 2_440_588n;

export const bytesOf = (stored: StoredBytes): Buffer =>
  typeof stored === 'string' ? Buffer.from(stored) : Buffer.from(stored.buffer, stored.byteOffset, stored.byteLength);

/** Bytes that are no text are written as PostgreSQL writes them. */
export const textOfBytes = (stored: StoredBytes): string =>
  typeof stored === 'string' && !/^\\x([\da-f]{2})+$/.test(stored) ? stored : `\\x${bytesOf(stored).toString('hex')}`;

/** Objectives take numbers, and Parquet's usual integer is a long one. */
export const shortened = (value: bigint): number | bigint =>
  Number.isSafeInteger(Number(value)) ? Number(value) : value;

function unscaledOf(stored: number | bigint | StoredBytes): bigint {
  if (typeof stored === 'number' || typeof stored === 'bigint') return BigInt(stored);
  const bytes = bytesOf(stored);
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`));
}

/** With `keepsDigits`, a decimal that no number holds exactly comes as its text. */
function decimalOf(unscaled: bigint, scale: number, keepsDigits: boolean): number | string {
  const close = Number(`${unscaled}e${-scale}`);
  // Any fifteen digits survive in a number.
  if (!keepsDigits || (unscaled < 1e15 && unscaled > -1e15)) return close;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const text = `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${`.${digits.slice(point)}`.replace(/\.?0*$/, '')}`;
  return text === String(close) ? close : text;
}

/** In ISO 8601, with as many digits as it needs beyond the milliseconds. */
function timeOf(nanoseconds: bigint): string {
  const rest = ((nanoseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const finer = String(rest)
    .padStart(6, '0')
    .replace(/(000)+$/, '');
  return new Date(Number((nanoseconds - rest) / 1_000_000n)).toISOString().replace('Z', `${finer}Z`);
}

function timeOfInt96(stored: Uint8Array): string {
  const bytes = bytesOf(stored);
  return timeOf((BigInt(bytes.readInt32LE(8)) - JULIAN_DAY_OF_1970) * 86_400_000_000_000n + bytes.readBigInt64LE(0));
}

function durationOf(stored: Uint8Array): string {
  const bytes = bytesOf(stored);
  return `P${bytes.readUInt32LE(0)}M${bytes.readUInt32LE(4)}DT${bytes.readUInt32LE(8) / 1000}S`;
}

/** Undefined where the stored value will do. */
export function scalarReader(element: SchemaElement, keepsDigits: boolean): Read | undefined {
  const { type, converted_type, logical_type: logical } = element;
  // The older annotation has the unit in its name.
  const [kind, oldUnit] = logical ? [logical.type] : (converted_type?.split('_') ?? []);
  const unit = NANOSECONDS[(logical && 'unit' in logical ? logical.unit : oldUnit) as keyof typeof NANOSECONDS];
  const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
  const isUnsigned = kind === 'UINT' || (logical?.type === 'INTEGER' && !logical.isSigned);

  if (kind === 'DECIMAL') return (stored: bigint) => decimalOf(unscaledOf(stored), scale, keepsDigits);
  if (kind === 'DATE') return (days: number) => new Date(days * 86_400_000).toISOString();
  if (kind === 'TIMESTAMP') return (count: bigint) => timeOf(count * unit);
  if (kind === 'TIME') return (count: bigint) => timeOf(BigInt(count) * unit).replace(/^.*T|(\.000)?Z$/g, '');
  if (converted_type === 'INTERVAL') return durationOf;
  if (type === 'INT96') return timeOfInt96;
  if (type === 'INT64') return (stored: bigint) => shortened(isUnsigned ? BigInt.asUintN(64, stored) : stored);
  if (isUnsigned) return (stored: number) => stored >>> 0;
  if (['JSON', 'UUID', 'FLOAT16', 'GEOMETRY', 'GEOGRAPHY'].includes(kind ?? '')) {
    const decoder = { element, parsers: DEFAULT_PARSERS } as Parameters<typeof convert>[1];
    return (stored: StoredBytes): unknown => convert([bytesOf(stored)], decoder)[0];
  }
  if (type === 'FIXED_LEN_BYTE_ARRAY') return (stored: Uint8Array) => bytesOf(stored).toString('hex');
  if (type !== 'BYTE_ARRAY') return undefined;
  const isText = kind === 'STRING' || kind === 'UTF8';
  return (stored: StoredBytes) => (isText && typeof stored === 'string' ? stored : textOfBytes(stored));
}
