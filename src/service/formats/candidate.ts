import type { Element } from '../../core/element.js';
import { FormatError } from '../runtime/errors.js';
import { AvroFormat, checkVersion, FORMAT_VERSION, parseJson } from './avro.js';

export interface Candidate {
  readonly group: string;
  readonly element: Element;
  /** Where it was read, so that the solver can make a dead letter of the original. */
  readonly inputPartition: number;
  readonly inputOffset: number;
}

interface Encoded extends Omit<Candidate, 'element'> {
  readonly version: number;
  readonly id: string;
  readonly weight: number;
  readonly payload: string;
}

const format = new AvroFormat<Encoded>('candidate');

export function encodeCandidate({ group, element, inputPartition, inputOffset }: Candidate): Buffer {
  const { id, weight } = element;
  const payload = JSON.stringify(element.payload);
  return format.encode({ version: FORMAT_VERSION, group, id, weight, payload, inputPartition, inputOffset });
}

/** Throws a FormatError. The element is as it was written: `readElement` has not checked it. */
export function decodeCandidate(bytes: Buffer | null): Candidate {
  if (!bytes) throw new FormatError('it has no value');
  checkVersion(bytes);
  const { group, id, weight, payload, inputPartition, inputOffset } = format.decode(bytes);
  return { group, element: { id, weight, payload: parseJson(payload, 'its payload') }, inputPartition, inputOffset };
}
