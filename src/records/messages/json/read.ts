import { RecordError } from '../../../core/errors.js';
import type { RecordLimits } from '../../fields/limits.js';
import { nameForeignFormat, WHAT_WE_READ } from '../foreign-formats.js';
import { parseJson, parseJsonBytes } from './parse.js';

/** The text, if the bytes start with UTF-16's byte-order mark or are a JSON object in UTF-16. */
function utf16Text(bytes: Buffer): string | undefined {
  const opening = bytes.toString('hex', 0, 4);
  const encoding = /^(fffe|7b00..00)/.test(opening) ? 'utf-16le' : /^(feff|007b00)/.test(opening) ? 'utf-16be' : '';
  if (encoding === '') return undefined;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    throw new RecordError('invalid-encoding', 'not valid UTF-16', { cause: error });
  }
}

/** Reads a message's JSON, in UTF-8 or UTF-16. Its RecordError names any other format that the bytes show. */
export function readJson(bytes: Buffer, start: number, end: number, limits: RecordLimits): unknown {
  try {
    return parseJsonBytes(bytes, start, end, limits);
  } catch (error) {
    if (!(error instanceof RecordError) || error.code === 'limit-exceeded') throw error;
    const payload = bytes.subarray(start, end);
    const text = utf16Text(payload);
    if (text !== undefined) return parseJson(text, limits.maxDepth);
    const name = nameForeignFormat(payload);
    throw name ? new RecordError('unsupported-format', `the message looks like ${name}; ${WHAT_WE_READ}`) : error;
  }
}
