import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import type { Objective } from '../../../core/objective.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { readNames } from '../../../objectives/names.js';
import { isFields } from '../../fields/field-path.js';
import { DEFAULT_GROUP } from '../../fields/mapping.js';
import { takesAmounts, type Layout } from '../reading.js';
import { HeldElements } from './held-elements.js';

/** The objective to read a file with before it is turned, when its lists name elements and not items. */
export function beforeTransposing(objective: Objective): Objective {
  if (payloadKindOf(objective) !== 'items')
    throw new UsageError(`--transpose needs lists of items, and ${objective.name} takes ${objective.field}`);
  const parse = (raw: unknown): unknown => {
    if (!isFields(raw) || !takesAmounts(objective)) return readNames(raw, 'items');
    const wrong = Object.values(raw).find((amount) => typeof amount !== 'number' || amount < 0);
    if (wrong === undefined) return raw;
    throw new RecordError('invalid-payload', `an amount must be a number ≥ 0, not ${describeValue(wrong)}`);
  };
  return { ...objective, parse };
}

/** Each item of `rows` becomes an element, whose items are the rows that had it. */
export function transpose(rows: HeldElements, layout: Layout, objective: Objective): [HeldElements, Layout] {
  const turned = new HeldElements(objective);
  const { id, payload, quantity, group } = layout.parts;
  if (group === undefined) for (const name of new Set(layout.items)) turned.open(DEFAULT_GROUP, name, rows.lines[0]!);
  const uncovered: string[] = [];
  for (const [row, item] of rows.ids.entries()) {
    const named = rows.lists.of(row);
    const entries = Array.isArray(named) ? named.map((name) => [name] as const) : Object.entries(named);
    if (entries.length === 0) uncovered.push(item);
    for (const [name, amount] of entries) {
      const index = turned.find(rows.groupOf(row), name) ?? turned.open(rows.groupOf(row), name, rows.lines[row]!);
      turned.lists.add(index, item, amount);
    }
  }
  return [turned, { ...layout, parts: { id: payload, payload: id, quantity, group }, items: uncovered }];
}
