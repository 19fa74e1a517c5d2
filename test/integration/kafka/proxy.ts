import { once } from 'node:events';
import net from 'node:net';
import { inject, onTestFinished } from 'vitest';
import { Encoder } from '../../../src/kafka/kafkajs.js';

export const API = {
  produce: 0,
  fetch: 1,
  listOffsets: 2,
  metadata: 3,
  findCoordinator: 10,
  joinGroup: 11,
  heartbeat: 12,
  saslHandshake: 17,
  apiVersions: 18,
  createTopics: 19,
  initProducerId: 22,
  addPartitions: 24,
  endTxn: 26,
  saslAuthenticate: 36,
};

export const POLICY_VIOLATION = 44;

/** `body` comes after the header. */
type Request = { api: number; version: number; body: Buffer };

/** The bytes of a frame's size and of a response's correlation id. */
const RESPONSE_HEADER = 8;

function responseTo(request: Buffer, body: Buffer) {
  const frame = Buffer.concat([Buffer.alloc(4), request.subarray(8, 12), body]);
  frame.writeInt32BE(frame.length - 4);
  return frame;
}

function onFrames(socket: net.Socket, handle: (frame: Buffer) => void) {
  let pending = Buffer.alloc(0);
  socket.on('data', (data) => {
    pending = Buffer.concat([pending, data]);
    while (pending.length >= 4 && pending.length >= 4 + pending.readInt32BE()) {
      const frame = pending.subarray(0, 4 + pending.readInt32BE());
      pending = pending.subarray(frame.length);
      handle(frame);
    }
  });
}

function addressBytes(host: string, port: number) {
  const bytes = Buffer.concat([Buffer.from(host), Buffer.alloc(4)]);
  bytes.writeInt32BE(port, host.length);
  return bytes;
}

/** Stands between one client and the test broker, so that a test can break the network without harming the others. */
export async function startProxy() {
  const [host, port] = inject('brokers')[0].split(':');
  const sockets = new Set<net.Socket>();
  const proxy = {
    brokers: [] as string[],
    /** The API key of each request so far. */
    requests: [] as number[],
    /** The next request of this kind reaches the broker, and its connection is cut in place of the answer. */
    loseAnswerTo: undefined as number | undefined,
    /** Requests go unanswered. */
    stalled: false,
    /** Connections are cut as they come. */
    refusing: false,
    /** By API key. A body that one of these returns is the response, and the broker never sees the request. */
    answer: {} as Record<number, ((request: Request) => Buffer | undefined) | undefined>,
    /** By API key. These may change the body of the broker's response in place. */
    edit: {} as Record<number, ((body: Buffer, request: Request) => void) | undefined>,
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };

  const server = net.createServer((client) => {
    if (proxy.refusing) return void client.destroy();
    const broker = net.connect(Number(port), host);
    for (const [socket, other] of [
      [client, broker],
      [broker, client],
    ]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => {}).on('close', () => other.destroy());
    }
    let request: Request;
    onFrames(client, (frame) => {
      const api = frame.readInt16BE(4);
      request = { api, version: frame.readInt16BE(6), body: frame.subarray(14 + frame.readInt16BE(12)) };
      proxy.requests.push(api);
      const answer = proxy.answer[api]?.(request);
      if (answer) client.write(responseTo(frame, answer));
      else if (!proxy.stalled) broker.write(frame);
    });
    onFrames(broker, (frame) => {
      const { api } = request;
      if (api === proxy.loseAnswerTo) {
        proxy.loseAnswerTo = undefined;
        return void client.destroy();
      }
      // The broker names its own port, which would lead the client around the proxy.
      const named = api === API.metadata || api === API.findCoordinator;
      const at = named ? frame.indexOf(addressBytes(host, Number(port))) : -1;
      if (at >= 0) frame.writeInt32BE(client.localPort!, at + host.length);
      proxy.edit[api]?.(frame.subarray(RESPONSE_HEADER), request);
      client.write(frame);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.brokers.push(`127.0.0.1:${(server.address() as net.AddressInfo).port}`);
  onTestFinished(() => {
    proxy.cut();
    server.close();
  });
  return proxy;
}

/** Imitates a topic policy, which refuses any request to create a topic that holds this text. */
export function refuseTopics(proxy: Awaited<ReturnType<typeof startProxy>>, text: string) {
  proxy.answer[API.createTopics] = ({ body }) => {
    if (!body.includes(text)) return undefined;
    const topic = new Encoder().writeInt32(0).writeInt32(1).writeString('refused');
    return topic.writeInt16(POLICY_VIOLATION).writeString(`${text} is not allowed here`).buffer;
  };
}
