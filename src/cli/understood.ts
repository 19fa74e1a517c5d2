import { existsSync } from 'node:fs';
import type { Objective } from '../core/objective.js';
import type { Problem } from '../core/problem.js';
import type { Input, Take } from './input.js';
import type { Progress } from './progress.js';
import type { ScreenOf } from '../records/messages/element-bytes.js';
import { amount, counted } from './summary.js';
import { Census, type CensusOptions } from '../records/census/census.js';
import { noteOnExcluded, notesOnItems } from '../records/census/notes.js';
import { GivenIds } from '../records/census/given.js';

function describeInput(input: Input, { field }: Objective, census: Census | undefined): string {
  const { name, elements, records, layout } = input.description;
  const distinct = census?.tally.supply.filter(Boolean).length ?? 0;
  const items =
    census && ` with ${census.isWhole ? '' : 'at least '}${counted(distinct, `distinct ${census.itemization.noun}`)}`;
  const { id, weight, payload, quantity, group } = layout.parts;
  const parts = Object.entries({ id, weight, [field]: payload, quantity, group }).flatMap(([part, origin]) =>
    origin === undefined ? (part === 'weight' ? 'weight 1 each' : []) : `${part} from ${origin}`,
  );
  const place = records === elements ? name : `${amount(records)} ${records === 1 ? 'record' : 'records'} of ${name}`;
  return `read ${counted(elements, 'element')}${items ?? ''} in ${place}: ${parts.join(', ')}`;
}

/** An input that says, after its first pass, what it was taken to hold. */
export class UnderstoodInput implements Input {
  readonly census: Census | undefined;
  private hasSpoken = false;

  constructor(
    private readonly input: Input,
    private readonly problem: Pick<Problem, 'objective' | 'excluded' | 'given'>,
    private readonly progress: Progress,
    /** Without these, no items are counted. */
    options?: CensusOptions,
  ) {
    this.census = options && Census.of(problem.objective, options);
  }

  get description(): Input['description'] {
    return this.input.description;
  }

  get skips(): Input['skips'] {
    return this.input.skips;
  }

  async pass(take: Take, screenOf?: ScreenOf): Promise<void> {
    const { input, census } = this;
    if (this.hasSpoken) return input.pass(take, screenOf);
    const unseen = new Set(this.problem.excluded);
    const given = this.problem.given && new GivenIds(this.problem.given);
    const count: Take = (record, original, place) => {
      take(record, original, place);
      census?.add(record);
      given?.see(record.element);
      if (unseen.size > 0) unseen.delete(record.element.id);
    };
    // A screen turns records down before their ids are read.
    const heeded =
      screenOf && unseen.size > 0 ? (group: string) => (unseen.size > 0 ? undefined : screenOf(group)) : screenOf;
    await input.pass(count, heeded && !given ? (census?.watch(heeded) ?? heeded) : undefined);
    this.hasSpoken = true;
    if (census) census.named = input.description.layout.items ?? [];
    this.progress.say(describeInput(input, this.problem.objective, census));
    for (const note of census ? notesOnItems(census) : []) this.progress.note(note);
    for (const note of given?.notes() ?? []) this.progress.note(note);
    const advice = [...unseen].some((id) => existsSync(id)) ? '; for a file of ids, give --exclude-file' : '';
    if (unseen.size > 0) this.progress.note(noteOnExcluded([...unseen]) + advice);
  }
}
