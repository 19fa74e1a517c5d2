// Apicurio's own converters name a schema in a header or in 8 bytes, by an id that Confluent's API does not know.
import { RecordError, type RecordErrorCode } from '../../../core/errors.js';
import { findHeader, type MessageSpan } from '../message.js';
import { framedSchemaId } from './framing.js';

const HEADERS = ['globalId', 'contentId'].map((name) => Buffer.from(`apicurio.value.${name}`));
const LONG_FRAME_LENGTH = 9;
const UNREADABLE = new Set<RecordErrorCode>([
  'unknown-schema',
  'unsupported-format',
  'invalid-json',
  'invalid-encoding',
  'invalid-avro',
  'invalid-protobuf',
]);

function placeOfId(message: MessageSpan): string | undefined {
  if (HEADERS.some((name) => findHeader(message, name))) return 'a header';
  const { bytes, valueStart, valueLength } = message;
  const isLong = valueLength >= LONG_FRAME_LENGTH && framedSchemaId(bytes, valueStart) === 0;
  return isLong && bytes.readInt32BE(valueStart + 5) > 0 ? '8 bytes' : undefined;
}

/** The error for a value that could not be read, or a better one if such a converter wrote it. */
export function explainApicurio(error: RecordError, message: MessageSpan): RecordError {
  const place = UNREADABLE.has(error.code) && placeOfId(message);
  if (!place) return error;
  return new RecordError(
    error.code,
    `the message seems to have its schema's id in ${place}, as Apicurio's converters write it; give them ` +
      'apicurio.registry.headers.enabled=false, apicurio.registry.as-confluent=true and apicurio.registry.use-id=contentId',
    { cause: error },
  );
}
