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
