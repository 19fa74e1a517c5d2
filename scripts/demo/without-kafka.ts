import { Engine, type Point, radius, type Solution } from '../../src/index.js';
import { asCustomer, type Changes, GOAL, WITHIN, type ZipCode } from './zip-codes.js';

/** The same steps as `OnKafka`, on the library. */
export class WithoutKafka {
  private readonly engine: Engine<Point>;
  private readonly table = new Map<string, { id: string; weight?: number; point: number[] }>();

  constructor(zipCodes: readonly ZipCode[]) {
    this.engine = new Engine({ objective: radius({ references: zipCodes.map(asCustomer), within: WITHIN }), ...GOAL });
  }

  send(sites: readonly ZipCode[]): void {
    for (const { zip, weight, latitude, longitude } of sites) {
      this.table.set(zip, { id: zip, weight, point: [latitude, longitude] });
      this.engine.replace(this.table.get(zip)!);
    }
  }

  async change({ closed, repriced }: Changes): Promise<Solution> {
    for (const zip of closed) {
      this.table.delete(zip);
      this.engine.withdraw(zip);
    }
    this.send(repriced);
    return this.reviewed();
  }

  move(customers: readonly ZipCode[]): Promise<Solution> {
    for (const customer of customers) this.engine.addDemand(asCustomer(customer));
    return this.reviewed();
  }

  caughtUp(): Solution {
    return this.engine.solution();
  }

  finish(): Solution {
    return this.engine.finish();
  }

  stop(): void {}

  private async reviewed(): Promise<Solution> {
    await this.engine.review((offer) => this.table.forEach((record) => offer(record)));
    return this.finish();
  }
}
