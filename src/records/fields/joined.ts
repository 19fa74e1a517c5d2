import { nameOf } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { FieldPath } from './field-path.js';

/** The fields that name one item together, as in file+line. It is empty unless the text is such a list. */
export function splitJoined(text: string): string[] {
  const names = text.split('+').map((name) => name.trim());
  return names.length > 1 && !names.includes('') && !text.includes(',') ? names : [];
}

/** The item that several values name. A value with a plus in it is quoted, so that distinct values never merge. */
export const joinedName = (values: readonly string[]): string =>
  values.map((value) => (/^"|\+/.test(value) ? JSON.stringify(value) : value)).join('+');

/** The items that some fields name together. One of them may hold a list, as of the lines in a file. */
export function joinItems(paths: readonly FieldPath[], values: readonly unknown[]): string[] {
  const [list, rival] = values.filter(Array.isArray);
  return (list ?? [undefined]).map((entry: unknown) =>
    joinedName(
      values.map((value, at) => {
        const part = value === list && !rival ? entry : value;
        const name = typeof part === 'boolean' ? String(part) : nameOf(part);
        if (name !== undefined) return name;
        const expected = 'a text or a number, and only one may be a list of them';
        throw new RecordError(
          'invalid-payload',
          `field "${paths[at]!.text}": each part of an item must be ${expected}`,
        );
      }),
    ),
  );
}
