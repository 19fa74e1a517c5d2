// The fields that rules read, found in a record of the user's own shape.
import type { Element } from '../../core/element.js';
import { describeValue, RecordError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { withFields } from '../../core/rules/fields.js';
import type { RuleOptions } from '../../core/rules/options.js';
import { isSelf } from '../../core/sample/self.js';
import { likelyName } from '../files/names.js';
import { asNumber } from './decimals.js';
import { FieldPath, type Fields } from './field-path.js';
import { isUnavailable, unavailableError } from './unavailable.js';
import { valueName } from './value-name.js';

/** The rules that read a field of some records. `targetPer` is here only if those records are the demand. */
export type RecordRules = Omit<RuleOptions, 'given'>;

export function rulesOfElements(
  { atLeast, atMost, bonus, targetPer, objective }: RecordRules & { readonly objective: Objective },
  areTheDemand = isSelf(objective),
): RecordRules {
  return { atLeast, atMost, bonus, targetPer: areTheDemand ? targetPer : undefined };
}

export interface RuleField {
  readonly rule: keyof RecordRules;
  readonly path: FieldPath;
}

function missingScore({ text }: FieldPath, record: Fields): RecordError {
  const near = likelyName(text, Object.keys(record));
  const hint = near === undefined ? '' : `; did you mean ${describeValue(near)}?`;
  return new RecordError('missing-field', `the field "${text}", which bonus reads, is missing${hint}`);
}

export class RuleFields {
  private readonly byName: ReadonlyMap<string, RuleField>;
  private readonly asRules: Pick<RecordRules, 'atLeast' | 'bonus'>;

  private constructor(
    readonly all: readonly RuleField[],
    bonus: RecordRules['bonus'],
  ) {
    this.byName = new Map(all.map((field) => [field.path.text, field]));
    this.asRules = { atLeast: Object.fromEntries(all.map(({ path }) => [path.text, 1])), bonus };
  }

  /** Undefined if no rule reads a field. */
  static of({ atLeast, atMost, targetPer, bonus }: RecordRules = {}): RuleFields | undefined {
    const named = { atLeast, atMost, targetPer: targetPer && { [targetPer]: 1 }, bonus };
    const all = Object.entries(named).flatMap(([rule, fields]) =>
      Object.keys(fields ?? {}).map((name) => ({ rule, path: new FieldPath(name) }) as RuleField),
    );
    return all.length > 0 ? new RuleFields(all, bonus) : undefined;
  }

  get scores(): FieldPath[] {
    return this.all.filter(({ rule }) => rule === 'bonus').map(({ path }) => path);
  }

  /** The element with its fields. `readText` reads a score that is text. Throws a RecordError. */
  on(element: Element, record: Fields, readText?: (text: string) => unknown): Element {
    return withFields(this.asRules as Parameters<typeof withFields>[0], element, (name) => {
      const { rule, path } = this.byName.get(name)!;
      const value = path.find(record);
      if (isUnavailable(value)) throw unavailableError('invalid-payload', name);
      if (rule !== 'bonus') return valueName(value) ?? value;
      if (value === undefined) throw missingScore(path, record);
      return asNumber(readText && typeof value === 'string' ? readText(value) : value);
    });
  }

  /** The same for a record that is no element. */
  in(record: Fields): Element['fields'] {
    return this.on({ id: '', weight: 0, payload: null }, record).fields;
  }
}
