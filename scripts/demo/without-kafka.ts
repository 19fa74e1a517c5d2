import { coverage, Engine, type Items, type Solution } from '../../src/index.js';
import type { Site } from './zip-codes.js';

/** The same steps as `OnKafka`, on the library. */
export class WithoutKafka {
  private readonly engine: Engine<Items>;

  constructor(target: number) {
    this.engine = new Engine({ objective: coverage(), target });
  }

  send(sites: readonly Site[]): void {
    for (const { zip, serves } of sites) this.engine.offer({ id: zip, items: serves });
  }

  caughtUp(): Solution {
    return this.engine.solution();
  }

  finish(): Solution {
    return this.engine.finish();
  }

  stop(): void {}
}
