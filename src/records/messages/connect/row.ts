import { RecordError } from '../../../core/errors.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { nullInUpdateError } from '../../fields/unavailable.js';
import type { FormatSettings } from '../format.js';
import type { Base64Names } from './base64-names.js';
import type { Change } from './change.js';
import { columnOf } from './decimal-rules.js';

/** Maps a row, with the care that one from a connector needs. `id` is from the key. Throws a RecordError. */
export function readRow(
  { record, origin, mayBeUpdate }: Extract<Change, { kind: 'row' }>,
  id: string | undefined,
  { mapping, decimals }: FormatSettings,
  names: Base64Names,
): GroupedElement {
  let read: GroupedElement;
  try {
    read = mapping.read(record, id, decimals.textReader(origin));
  } catch (error) {
    const isNull = error instanceof RecordError && error.message.endsWith(' is null');
    throw isNull && mayBeUpdate && mapping.payload.find(record) === null ? nullInUpdateError(error) : error;
  }
  if (origin === 'typed') return read;
  const isFromConnect = origin === 'connect';
  const doubt =
    (id === undefined ? names.doubt('id', columnOf(mapping.id), read.element.id, isFromConnect) : undefined) ??
    (mapping.group && names.doubt('group', columnOf(mapping.group), read.group, isFromConnect));
  if (doubt) throw doubt;
  return read;
}
