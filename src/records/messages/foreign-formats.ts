import { tryOut } from '../../core/errors.js';
import { Wire } from './protobuf/scalars.js';
import { readableText } from './utf8.js';

export const WHAT_WE_READ = 'streamcover reads JSON, and Avro and Protobuf with a schema registry';

const SIGNATURES: readonly [RegExp, string][] = [
  [/^4f626a01/, 'an Avro container file'],
  [/^c301/, "Avro's single-object encoding"],
  [/^030[05].{32}/, "AWS Glue's schema framing"],
  [/^1f8b08/, 'gzip data'],
  [/^28b52ffd/, 'zstd data'],
  [/^04224d18/, 'lz4 data'],
  [/^aced0005/, 'a serialized Java object'],
  [/^800[2-5]/, 'a Python pickle'],
  [/^50415231/, 'a Parquet file'],
];

/** A map and then a short string, which is how a record begins in each. */
const MAP_SIGNATURES: readonly [RegExp, string][] = [
  [/^(8[1-9a-f]|de....)[ab]/, 'MessagePack'],
  [/^(d9d9f7|([ab].|b8..)[67])/, 'CBOR'],
];

/** True if the bytes are a run of Protobuf fields that ends exactly at their end. */
function isProtobuf(bytes: Buffer): boolean {
  const wire = new Wire(bytes, 0, bytes.length);
  const skipFields = (): boolean => {
    while (wire.at < wire.end) wire.skip(wire.tag() % 8);
    return true;
  };
  return tryOut(skipFields) ?? false;
}

/** Names the format of a value that is not JSON and has no frame. Undefined if it looks like an attempt at JSON. */
export function nameForeignFormat(bytes: Buffer): string | undefined {
  const opening = bytes.toString('utf8', 0, 64).trimStart();
  if (/^<[?!a-z]/i.test(opening)) return 'XML';
  if (/^(\{\s*"|\[\s*[{"])/.test(opening) || readableText(bytes) !== undefined) return undefined;
  const hex = bytes.toString('hex', 0, 20);
  const named = (signatures: typeof SIGNATURES): string | undefined => signatures.find(([sign]) => sign.test(hex))?.[1];
  return (
    named(SIGNATURES) ??
    (isProtobuf(bytes) ? 'Protobuf' : named(MAP_SIGNATURES)) ??
    `binary data (it starts with 0x${hex.slice(0, 8)}), perhaps Avro with no schema id`
  );
}
