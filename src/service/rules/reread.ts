import type { Element } from '../../core/element.js';
import type { Fields } from '../../records/fields/field-path.js';
import { FieldMapping } from '../../records/fields/mapping.js';
import { parseJson } from '../../records/messages/json/parse.js';
import type { Context } from '../runtime/context.js';
import { type Reading, readUnder } from './reading.js';

/**
 * Makes an element that was read under another goal again from its row. It is `unknown` if there is no row to tell by.
 * Throws a RecordError if the rules refuse it.
 */
export type Reread = (element: Element, row: string | undefined) => Element | 'filtered' | 'unknown';

export function rereadUnder(reading: Reading, { problem, settings }: Context): Reread {
  if (reading.key === '') return ({ id, weight, payload }) => ({ id, weight, payload });
  const mapping = new FieldMapping(problem.objective, readUnder(reading, settings.input));
  return ({ id, weight, payload }, row = 'null') => {
    const record = mapping.fieldsOf(parseJson(row) as Fields | null);
    if (!record) return 'unknown';
    if (mapping.where?.mismatch(record)) return 'filtered';
    const element = { id, weight, payload };
    return mapping.rules?.on(element, record) ?? element;
  };
}
