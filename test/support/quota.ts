import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { Connection } from '../../src/kafka/connection.js';
import { Encoder } from '../../src/kafka/kafkajs.js';
import { kafkaOptions } from '../../src/kafka/options.js';

const ALTER_CLIENT_QUOTAS = { apiKey: 49, apiVersion: 0, apiName: 'AlterClientQuotas' };

/** Limits the bytes a second that all clients with this id may write, or read. It takes effect within moments. */
export async function setQuota(brokers: string[], clientId: string, bytesPerSecond: number, side = 'producer') {
  const rate = Buffer.alloc(8);
  rate.writeDoubleBE(bytesPerSecond);
  const entity = new Encoder().writeInt32(1).writeInt32(1).writeString('client-id').writeString(clientId);
  // Two flags follow the rate: not a removal, and not a trial.
  const request = entity.writeInt32(1).writeString(`${side}_byte_rate`).writeBuffer(rate).writeInt16(0);
  const connection = new Connection(brokers[0], kafkaOptions.parse({ brokers }), {});
  const exchange = {
    request: { ...ALTER_CLIENT_QUOTAS, encode: () => request },
    response: { decode: (payload: Buffer) => ({ errorCode: payload.readInt16BE(8) }), parse: (data) => data },
  };
  const { errorCode } = await connection
    .send(() => exchange, { action: 'set a quota' })
    .finally(() => connection.close());
  if (errorCode !== 0) throw new Error(`the broker refused the quota with error code ${errorCode}`);
}

const ITEMS = 10_000;

export const BULKY_PROBLEM = { objective: 'coverage', target: 0.8 * ITEMS, effort: 0 };

/** Keyed messages of about 1 kB. Weights fall all along, so the screen cannot spare the quota much. */
export function bulkyMessages(count: number, groups = 1) {
  const random = createRandom(1);
  return Array.from({ length: count }, (_, index) => {
    const items = Array.from({ length: 20 }, () => `${randomBelow(random, ITEMS)}`.padStart(44, 'item-'));
    const weight = (1 + randomBelow(random, 100)) * 0.5 ** ((4 * index) / count);
    const value = { id: `s${index}`, region: `r${index % groups}`, weight, items };
    return { key: Buffer.from(value.id), value: Buffer.from(JSON.stringify(value)) };
  });
}
