import { describeValue } from '../../core/errors.js';
import { UNAVAILABLE } from '../../records/fields/unavailable.js';
import { LOST_ROW } from '../solver/stored-rows.js';

const FAULTS: [isFound: (row: string) => boolean, text: string][] = [
  [
    (row) => row === LOST_ROW,
    'is null. Either the input topic had lost the row before it was wanted, or it is too large for the ' +
      'max.message.bytes of a topic. Mend that, and send the row again.',
  ],
  [
    (row) => row.includes(UNAVAILABLE),
    "has Debezium's placeholder for a large column that an update did not change. Give the table REPLICA IDENTITY FULL.",
  ],
];

/** Names the chosen rows that are not whole. */
export function notesOnRows(chosen: readonly string[], rowOf: (id: string) => string): string[] {
  return FAULTS.flatMap(([isFound, text]) => {
    const ids = chosen.filter((id) => isFound(rowOf(id)));
    const others = ids.length > 1 ? ` and ${ids.length - 1} more` : '';
    return ids.length === 0 ? [] : `In topics.chosen, the record of ${describeValue(ids[0])}${others} ${text}`;
  });
}
