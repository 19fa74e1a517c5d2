// No member reads all of a topic, so what `solve` would say of the rules' fields is worked out from a sample.
import type { Element } from '../../core/element.js';
import { tryOut } from '../../core/errors.js';
import { amount } from '../../core/wording.js';
import { GivenIds } from '../../records/census/given.js';
import { FieldPath, type Fields } from '../../records/fields/field-path.js';
import { FieldWatch } from '../../records/fields/field-watch.js';
import { DEFAULT_GROUP, groupNameOf } from '../../records/fields/mapping.js';
import { RuleFields } from '../../records/fields/rule-fields.js';
import { Where } from '../../records/fields/where.js';
import { PART_SEPARATOR } from '../formats/solution.js';
import { idIn } from '../input-rules.js';
import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { schemaAction } from '../screen/schema-wait.js';
import type { Batch } from '../topics/log.js';
import { bothEnds, type Range, readRanges } from '../topics/read-ranges.js';
import type { Decoder, Reading } from './reading.js';

const OPENING = 'In a sample of the ';

export const isSurveyNote = (note: string): boolean => note.startsWith(OPENING);

export interface Subject {
  readonly role: 'input' | 'demand';
  readonly reading: Reading;
  readonly given?: readonly Element[];
}

export interface Findings {
  readonly notes: readonly string[];
  /** True if the notes say that no record matches, which anything stored disproves. */
  readonly matchesNothing: boolean;
  /** After a fault: the group whose solution is to tell of it, if no record makes one. */
  readonly group: string | undefined;
}

/** The current rows among the oldest and the newest messages, each with its element if it is one. */
async function sample(context: Context, { role, reading }: Subject, whole: readonly Range[], signal: AbortSignal) {
  const { clock, createDecoder, demand, log, retrier, rules } = context;
  const isInput = role === 'input';
  const decoder: Decoder = isInput ? createDecoder(undefined, undefined, reading) : demand!.createDecoder(reading);
  const pacer = new Pacer(clock);
  const rows = new Map<string | number, { row: Fields; element: Element | undefined }>();
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run('sample the fields', signal, read);
  for (const ranges of bothEnds(whole)) {
    for await (const batch of readRanges(log, ranges, { signal, attempt })) {
      for (const { records } = batch; records.next();) {
        let decoded = decoder.decode(records);
        for (; decoded.kind === 'needs-schema'; decoded = decoder.decode(records))
          await retrier.run(schemaAction(batch), signal, decoded.load);
        if (decoded.kind === 'truncate') rows.clear();
        const [key, row] = [isInput && !rules.isTable ? rows.size : idIn(decoded), decoder.rowIn(records)];
        const element = decoded.kind === 'element' ? decoded.element : undefined;
        if (key !== undefined && row) rows.set(key, { row, element });
        else if (key !== undefined) rows.delete(key);
        if (pacer.due) await pacer.pause();
      }
    }
  }
  return [...rows.values()];
}

function groupOfRow(row: Fields, groupBy: string | undefined): string | undefined {
  const name = groupBy === undefined ? DEFAULT_GROUP : groupNameOf(tryOut(() => new FieldPath(groupBy).find(row)));
  return name?.includes(PART_SEPARATOR) ? undefined : name;
}

export async function survey(
  context: Context,
  subject: Subject,
  ranges: readonly Range[],
  signal: AbortSignal,
): Promise<Findings> {
  const { role, reading, given = [] } = subject;
  const rows = await sample(context, subject, ranges, signal);
  const watch = new FieldWatch(Where.of(reading.where), RuleFields.of(reading.rules));
  const givenIds = new GivenIds(given);
  for (const { row, element } of rows) {
    tryOut(() => watch.see(row));
    if (element) givenIds.see(element);
  }
  const fault = watch.fault('in it');
  const notes = fault ? [fault] : rows.length > 0 ? [...watch.warnings(), ...givenIds.notes()] : [];
  const opening = `${OPENING}${role}'s records (${amount(rows.length)} of them), `;
  return {
    notes: notes.map((note) => `${opening}${note}${note.endsWith('?') ? '' : '.'}`),
    matchesNothing: watch.matched === 0,
    group: fault && groupOfRow(rows[0]!.row, context.settings.input.groupBy),
  };
}
