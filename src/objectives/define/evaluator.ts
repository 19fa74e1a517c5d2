import type { Element } from '../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { type IncrementalSet, messageOf, type ObjectiveDescription } from './description.js';

/** Calls a user's functions, fills in the one that is missing, and lets only finite numbers out. */
export class Evaluator<Payload> {
  private readonly empty: IncrementalSet<Payload>;

  constructor(private readonly description: ObjectiveDescription<Payload>) {
    const nothing = this.value([]);
    if (nothing !== 0) throw this.fault(`value([]) must be 0, not ${nothing}`);
    this.empty = this.createSet();
  }

  get hasFormula(): boolean {
    return this.description.value !== undefined;
  }

  get isIncremental(): boolean {
    return this.description.createSet !== undefined;
  }

  value(elements: readonly Element<Payload>[]): number {
    if (this.hasFormula) return this.number('value', elements, () => this.description.value!(elements));
    const set = this.createSet();
    let value = 0;
    for (const element of elements) {
      value += set.gain(element);
      set.add(element);
    }
    return value;
  }

  /** f({x}). A failure here depends on the element alone, so the stream can go on without it. */
  singleton(element: Element<Payload>): number {
    try {
      return this.empty.gain(element);
    } catch (error) {
      throw new RecordError('invalid-payload', messageOf(error), { cause: error });
    }
  }

  createSet(): IncrementalSet<Payload> {
    if (!this.isIncremental) return this.createSetFromFormula();
    const set = this.call('createSet', [], () => this.description.createSet!());
    if (typeof set?.gain !== 'function' || typeof set.add !== 'function') {
      throw this.fault('createSet must return an object with the functions "gain" and "add"');
    }
    return {
      gain: (element) => this.number('gain', [element], () => set.gain(element)),
      add: (element) => this.call('add', [element], () => set.add(element)),
      remove: set.remove && ((element) => this.call('remove', [element], () => set.remove!(element))),
    };
  }

  private createSetFromFormula(): IncrementalSet<Payload> {
    let members: Element<Payload>[] = [];
    let value: number | undefined = 0;
    return {
      gain: (element) => this.value([...members, element]) - (value ??= this.value([...members])),
      add(element) {
        members.push(element);
        value = undefined;
      },
      remove(element) {
        members = members.filter((member) => member !== element);
        value = undefined;
      },
    };
  }

  private number(name: string, elements: readonly Element<Payload>[], compute: () => number): number {
    const result: unknown = this.call(name, elements, compute);
    if (typeof result === 'number' && Number.isFinite(result)) return result;
    const found = result instanceof Promise ? 'a promise' : describeValue(result);
    throw this.fault(`${name} returned ${found}${describePlace(elements)}; it must return a finite number`);
  }

  private call<Result>(name: string, elements: readonly Element<Payload>[], compute: () => Result): Result {
    try {
      return compute();
    } catch (error) {
      throw this.fault(`${name} failed${describePlace(elements)}: ${messageOf(error)}`, error);
    }
  }

  private fault(problem: string, cause?: unknown): UsageError {
    return new UsageError(`objective "${this.description.name}": ${problem}`, { cause });
  }
}

function describePlace(elements: readonly Element[]): string {
  const last = elements.at(-1);
  if (!last) return ' for the empty set';
  return ` for element ${describeValue(last.id)}${elements.length > 1 ? ` with ${elements.length - 1} more` : ''}`;
}
