import type { Element } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import { processGauge } from '../../core/memory/watch.js';
import type { GroupedElement } from '../../records/fields/mapping.js';
import type { Input, Take } from '../input.js';
import { Groups } from './groups.js';

/** A held number, and what the objective keeps for it. */
const BYTES = { number: 11, row: 600 };
const SHARE_OF_MEMORY = 0.6;

export type Row = Element<readonly number[]>;

/** Points or vectors that are read once and held, or else read again each time if they turn out to be too many. */
export class HeldInput implements Input {
  /** In the input's order. Undefined if they did not fit. */
  rows: GroupedElement[] | undefined = [];
  readonly groups: Groups<{ count: number; length?: number }>;

  constructor(
    private readonly input: Input,
    maxGroups: number,
  ) {
    this.groups = new Groups(maxGroups, () => ({ count: 0 }));
  }

  get description(): Input['description'] {
    return this.input.description;
  }

  get skips(): Input['skips'] {
    return this.input.skips;
  }

  /** The first reading. `maxRows` is for each group. */
  async fill(maxRows: number): Promise<void> {
    let room = SHARE_OF_MEMORY * processGauge().limitBytes;
    await this.reread((record) => {
      const group = this.groups.of(record.group);
      room -= BYTES.row + BYTES.number * group.length!;
      if (++group.count > maxRows || room < 0) this.rows = undefined;
      this.rows?.push(record);
    });
  }

  pass(take: Take): Promise<void> {
    return this.rows ? this.only(this.rows).pass(take) : this.reread(take);
  }

  /** Some of the held rows, which have no text. */
  only(rows: readonly GroupedElement[]): Input {
    const { description, skips } = this;
    const pass = (take: Take): Promise<void> => {
      for (const record of rows) take(record, () => '');
      return Promise.resolve();
    };
    return { description, skips, pass };
  }

  /** With no references to go by, the first row of a group settles the length of the others. */
  reread(take: Take): Promise<void> {
    return this.input.pass((record, ...rest) => {
      const { length } = (record.element as Row).payload;
      const expected = (this.groups.of(record.group).length ??= length);
      if (length !== expected)
        throw new RecordError('invalid-payload', `it has ${length} numbers, and earlier records have ${expected}`);
      take(record, ...rest);
    });
  }
}
