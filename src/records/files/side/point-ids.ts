import { nameOf } from '../../../core/element.js';
import { describeValue } from '../../../core/errors.js';
import type { SideOptions } from './open.js';

/** Names a file's points so that they differ within each group. A point with no id goes by its position, from 1. */
export class PointIds {
  private repeated: string | undefined;
  private skipped = 0;
  private hasNumbered = false;
  private readonly keys = new Set<string>();

  /** For a record that does not count, so that the others keep their positions. */
  skip(): void {
    this.skipped++;
  }

  next(given: unknown, group: string | undefined): string {
    const position = this.keys.size + this.skipped + 1;
    let id = nameOf(given) || String(position);
    this.hasNumbered ||= !nameOf(given);
    const key = (): string => JSON.stringify([group, id]);
    if (this.keys.has(key())) this.repeated ??= id;
    while (this.keys.has(key())) id += ` (point ${position})`;
    this.keys.add(key());
    return id;
  }

  *notes({ demandFields }: SideOptions): Iterable<string> {
    if (this.repeated !== undefined)
      yield `some ids repeat, such as ${describeValue(this.repeated)}; each row is a point of its own`;
    if (this.hasNumbered && demandFields)
      yield "a point with no id goes by its row's number, so it replaces any point of the topic that has that number";
  }
}
