import { existsSync } from 'node:fs';
import type { Input } from '../input.js';
import type { Progress } from '../progress.js';
import { counted, listed, printable } from '../summary.js';

/** Looks out for the excluded ids, since one that is misspelt leaves its element free to be chosen. */
export class Exclusions {
  /** To be read in place of the given one. */
  readonly input: Input;
  private readonly unseen: Set<string>;

  constructor(given: Input, excluded: readonly string[] = []) {
    const unseen = (this.unseen = new Set(excluded));
    this.input =
      unseen.size === 0
        ? given
        : {
            get description() {
              return given.description;
            },
            get skips() {
              return given.skips;
            },
            pass: (take, screenOf) =>
              given.pass(
                (record, ...rest) => {
                  unseen.delete(record.element.id);
                  take(record, ...rest);
                },
                // A screen turns records down before their ids are read.
                screenOf && ((group) => (unseen.size > 0 ? undefined : screenOf(group))),
              ),
          };
  }

  report(progress: Progress): void {
    const unseen = [...this.unseen];
    if (unseen.length === 0) return;
    const advice = unseen.some((id) => existsSync(id)) ? '; for a file of ids, give --exclude-file' : '';
    const count = counted(unseen.length, 'excluded id');
    progress.note(
      `${count} ${unseen.length === 1 ? 'matches' : 'match'} no element: ${listed(unseen, printable)}${advice}`,
    );
  }
}
