import { nameOf } from '../../../core/element.js';
import { describeValue } from '../../../core/errors.js';

/** Names a file's points so that they differ within each group. A point with no id goes by its position, from 1. */
export class PointIds {
  private repeated: string | undefined;
  private readonly keys = new Set<string>();

  next(given: unknown, group: string | undefined): string {
    const position = this.keys.size + 1;
    let id = nameOf(given) || String(position);
    const key = (): string => JSON.stringify([group, id]);
    if (this.keys.has(key())) this.repeated ??= id;
    while (this.keys.has(key())) id += ` (point ${position})`;
    this.keys.add(key());
    return id;
  }

  get note(): string | undefined {
    const { repeated } = this;
    return repeated && `some ids repeat, such as ${describeValue(repeated)}; each row is a point of its own`;
  }
}
