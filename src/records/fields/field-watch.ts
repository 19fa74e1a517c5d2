// What the fields of `where` and of the rules turn out to hold, so that no slip in a name or a value passes unseen.
import { describeValue } from '../../core/errors.js';
import { likelyName, nearestName } from '../files/names.js';
import { type FieldPath, type Fields, isFields, jsonIn } from './field-path.js';
import type { RuleFields } from './rule-fields.js';
import { foldValue } from './value-name.js';
import { type Condition, type Mismatch, namesIn, type Where } from './where.js';

const MOST = { values: 20_000, names: 2000, depth: 3, shown: 8 };
const NULL_WORD = /^(null|\(null\)|\\n|none|nan|<na>|#?n\/?a|-)$/i;

const count = (number: number): string => number.toLocaleString('en-US');
const records = (number: number, one: string, many: string): string =>
  number === 1 ? `1 record ${one}` : `${count(number)} records ${many}`;

function some(names: readonly string[]): string {
  const more = names.length > MOST.shown ? ` and ${count(names.length - MOST.shown)} more` : '';
  return names.slice(0, MOST.shown).map(describeValue).join(', ') + more;
}

const didYouMean = (name: string | undefined): string => (name ? `; did you mean ${describeValue(name)}?` : '');

class Tally {
  isPresent = false;
  /** The records that have no value. */
  empty = 0;
  readonly values = new Map<string, number>();
  readonly field: string;

  constructor(
    readonly setting: string,
    readonly path: FieldPath,
  ) {
    this.field = describeValue(path.text);
  }

  /** The commonest first. */
  get names(): string[] {
    return [...this.values].sort(([, a], [, b]) => b - a).map(([name]) => name);
  }

  see(record: Fields, counts = true): void {
    const { values } = this;
    const value = this.path.find(record);
    this.isPresent ||= value !== undefined;
    if (!counts || this.setting === 'bonus') return;
    for (const name of typeof value === 'string' && values.has(value) ? [value] : namesIn(value)) {
      if (name === '') this.empty++;
      else if (values.size < MOST.values || values.has(name)) values.set(name, (values.get(name) ?? 0) + 1);
    }
  }
}

/** Without what a typist adds or drops: case, accents, the marks between words, and the zeros around a number. */
const bare = (name: string): string =>
  foldValue(name.normalize('NFKD')).replace(/\p{M}|(?<=\p{L})[\s._-]+|^0+(?=\d+$)|(?<=^\d+\.\d+)0+$/gu, '');

/** Text such as `a|b` is one value, though it may be meant as a list. */
const isNear = (name: string, asked: string): boolean =>
  [name, ...name.split(/\s*[|;,]\s*/)].some((part) => bare(part) === bare(asked)) ||
  (/^\p{L}{4,}$/u.test(asked) && nearestName(asked, [name], 1) !== undefined);

function* notesOnCondition(condition: Condition, { field, empty, values, names }: Tally): Iterable<string> {
  if (empty > 0 && !condition.allows(''))
    yield `${records(empty, 'has', 'have')} no ${field}, and so cannot match ${condition.text}`;
  const matching = names.filter((name) => condition.allows(name));
  const variants = matching.filter((name) => !condition.names.includes(name) && /\p{L}/u.test(name));
  if (variants.length > 0) yield `${condition.text} also matches ${some(variants)}`;
  const near = names.filter((name) => !condition.allows(name) && condition.names.some((asked) => isNear(name, asked)));
  if (near.length > 0) yield `${condition.text} does not match ${some(near)}`;
  const unseen = condition.names.find((name) => name && !matching.some((seen) => condition.areAlike(seen, name)));
  if (unseen !== undefined && values.size < MOST.values)
    yield `no record has the ${field} ${describeValue(unseen)}${didYouMean(likelyName(unseen, names))}`;
}

function* notesOnLabels({ setting, field, empty, names }: Tally): Iterable<string> {
  if (empty > 0) yield `${records(empty, 'has', 'have')} no ${field}, and ${setting} asks nothing of those`;
  const word = names.find((name) => NULL_WORD.test(name));
  if (word !== undefined) yield `${describeValue(word)} counts as a value of ${field}, and not as a missing one`;
  const byBare = new Map<string, string>();
  for (const name of names) {
    const twin = byBare.get(bare(name));
    if (twin !== undefined) {
      yield `values of ${field} that are written differently count apart, such as ${some([twin])} and ${some([name])}`;
      return;
    }
    byBare.set(bare(name), name);
  }
}

export class FieldWatch {
  records = 0;
  /** Those that count. */
  matched = 0;
  private readonly conditions: Tally[];
  private readonly labels: Tally[];
  /** The records' own fields, for as long as one that was asked for has not been seen. */
  private readonly names = new Set<string>();

  constructor(
    readonly where: Where | undefined,
    readonly rules: RuleFields | undefined,
  ) {
    this.conditions = where?.paths.map((path) => new Tally('where', path)) ?? [];
    this.labels = rules?.all.map(({ rule, path }) => new Tally(rule, path)) ?? [];
  }

  /** Each field that is read, and the setting that names it. */
  get fields(): readonly Pick<Tally, 'setting' | 'path'>[] {
    return [...this.conditions, ...this.labels];
  }

  get lacksField(): boolean {
    return this.unknown !== undefined;
  }

  /** Undefined if the record counts. `whole` gives it with every field, if it lacks some. May throw a RecordError. */
  see(record: Fields, whole = (): unknown => record): Mismatch | undefined {
    const mismatch = this.where?.mismatch(record);
    for (const tally of this.conditions) tally.see(record);
    for (const tally of this.labels) tally.see(record, !mismatch);
    if (this.records++ < MOST.names && this.unknown) this.learnNames(whole() as Fields, '', 1);
    if (!mismatch) this.matched++;
    return mismatch;
  }

  /** What makes the settings useless, if anything does. `source` names the records, as in "of sites.csv". */
  fault(source: string): string | undefined {
    const { unknown, where, names } = this;
    if (this.records === 0) return undefined;
    if (unknown) {
      const { text } = unknown.path;
      const near = [...names].find((name) => name.endsWith(`.${text}`)) ?? likelyName(text, names);
      const fault = `no record ${source} has the field ${unknown.field}, which ${unknown.setting} reads`;
      return `${fault}; the fields are ${some([...names])}${didYouMean(near)}`;
    }
    const blank = this.labels.find(({ setting, values }) => setting !== 'bonus' && values.size === 0);
    if (this.matched > 0)
      return blank && `no record ${source} that counts has a value for ${blank.field}, which ${blank.setting} reads`;
    const seen = this.conditions.map(({ field, names }) => `${field} is ${some(names) || 'always empty'}`);
    return `no record ${source} matches ${where!.text}; ${seen.join(', and ')}`;
  }

  notes(): string[] {
    const { where } = this;
    const matches = where && `${count(this.matched)} of ${records(this.records, 'matches', 'match')} ${where.text}`;
    return [...(matches ? [matches] : []), ...this.warnings()];
  }

  /** The notes that may point to a slip. */
  warnings(): string[] {
    const { where, conditions, labels } = this;
    return [
      ...conditions.flatMap((tally, at) => [...notesOnCondition(where!.conditions[at]!, tally)]),
      ...labels.flatMap((tally) => [...notesOnLabels(tally)]),
    ];
  }

  private get unknown(): Tally | undefined {
    const isUnknown = ({ isPresent }: Tally): boolean => !isPresent;
    return this.conditions.find(isUnknown) ?? this.labels.find(isUnknown);
  }

  private learnNames(record: Fields, prefix: string, depth: number): void {
    for (const [name, given] of Object.entries(record)) {
      const value = jsonIn(given);
      if (isFields(value) && depth < MOST.depth) this.learnNames(value, `${prefix}${name}.`, depth + 1);
      else if (this.names.size < MOST.names) this.names.add(prefix + name);
    }
  }
}
