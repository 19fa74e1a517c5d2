import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { AccessError } from '../service/topics/log.js';
import { ConnectionError, messageOf } from './errors.js';

const TLS_ALERT = 0x15;
const TLS_MAJOR_VERSION = 3;

/** Tells a certificate that one side refuses, which waiting will not fix, from a network fault. */
export function socketFailure(address: string, socket: Socket, error: NodeJS.ErrnoException): Error {
  const code = error.code ?? '';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return new AccessError(
      `the certificate of broker ${address} is for another name; check kafka.brokers and kafka.tls.serverName`,
    );
  }
  if (socket instanceof TLSSocket && socket.authorizationError) {
    return new AccessError(
      `the certificate of broker ${address} is not trusted (${error.message}); check kafka.tls.caFile`,
    );
  }
  if (/^ERR_SSL_.*ALERT_.*(CERTIFICATE|UNKNOWN_CA|ACCESS_DENIED|HANDSHAKE_FAILURE)/.test(code)) {
    return new AccessError(
      `broker ${address} wants a client certificate that it trusts (${code}); check kafka.tls.certFile and keyFile`,
    );
  }
  return new ConnectionError(`cannot reach broker ${address}: ${messageOf(error).trim()}`);
}

/** Looks at the first bytes from a server. Kafka's begin with the length of a short response. */
export function refusalOf(address: string, firstBytes: Buffer): Error | undefined {
  if (firstBytes[0] === 0) return undefined;
  if (firstBytes[0] === TLS_ALERT && firstBytes[1] === TLS_MAJOR_VERSION) {
    return new AccessError(`broker ${address} expects TLS; set kafka.tls`);
  }
  return new ConnectionError(`the server at ${address} is not a Kafka broker; check kafka.brokers`);
}
