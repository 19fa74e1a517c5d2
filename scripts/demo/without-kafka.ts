import { Engine, type Point, radius, type Solution } from '../../src/index.js';
import { WITHIN, type ZipCode } from './zip-codes.js';

/** The same steps as `OnKafka`, on the library. */
export class WithoutKafka {
  private readonly engine: Engine<Point>;

  constructor(zipCodes: readonly ZipCode[], target: number) {
    const references = zipCodes.map(({ latitude, longitude }) => [latitude, longitude]);
    this.engine = new Engine({ objective: radius({ references, within: WITHIN }), target });
  }

  send(sites: readonly ZipCode[]): void {
    for (const { zip, latitude, longitude } of sites) this.engine.offer({ id: zip, point: [latitude, longitude] });
  }

  caughtUp(): Solution {
    return this.engine.solution();
  }

  finish(): Solution {
    return this.engine.finish();
  }

  stop(): void {}
}
