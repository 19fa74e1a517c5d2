import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContext } from 'node:tls';
import { UsageError } from '../core/errors.js';
import { messageOf } from './errors.js';
import type { SaslLogin } from './kafkajs.js';
import type { KafkaOptions } from './options.js';

export interface Credentials {
  readonly tls?: { readonly context: SecureContext; readonly serverName?: string };
  readonly sasl?: SaslLogin;
}

/**
 * Checks the credentials now, and returns a function that reads them afresh, so that a new connection uses rotated
 * files. While the files are unusable, as they can be in mid-rotation, it gives the last good ones.
 */
export function credentialSource(options: KafkaOptions): () => Credentials {
  let credentials = readCredentials(options);
  return () => {
    try {
      credentials = readCredentials(options);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
    return credentials;
  };
}

function readCredentials({ tls, sasl }: KafkaOptions): Credentials {
  return {
    tls: tls?.enabled ? { context: secureContext(tls), serverName: tls.serverName } : undefined,
    sasl: sasl && {
      mechanism: sasl.mechanism,
      username: sasl.username ?? readSetting('sasl.usernameFile', sasl.usernameFile)!,
      password: sasl.password ?? readSetting('sasl.passwordFile', sasl.passwordFile)!,
    },
  };
}

function secureContext(tls: NonNullable<KafkaOptions['tls']>): SecureContext {
  const ca = tls.ca ?? readSetting('tls.caFile', tls.caFile);
  const cert = tls.cert ?? readSetting('tls.certFile', tls.certFile);
  const key = tls.key ?? readSetting('tls.keyFile', tls.keyFile);
  const passphrase = tls.keyPassword ?? readSetting('tls.keyPasswordFile', tls.keyPasswordFile);
  checkCertificate(tls.caFile ? 'caFile' : 'ca', ca);
  checkCertificate(tls.certFile ? 'certFile' : 'cert', cert);
  try {
    return createSecureContext({ ca, cert, key, passphrase });
  } catch (error) {
    throw new UsageError(
      `kafka.tls.${tls.keyFile ? 'keyFile' : 'key'} cannot be used: it must be the certificate's PEM key, ` +
        `with keyPassword if it is encrypted (${messageOf(error)})`,
    );
  }
}

/** Node ignores a `ca` that it cannot parse, and then trusts nobody. */
function checkCertificate(setting: string, pem: string | undefined): void {
  try {
    if (pem !== undefined) new X509Certificate(pem);
  } catch {
    throw new UsageError(`kafka.tls.${setting} holds no PEM certificate; convert a JKS, PKCS #12 or DER file first`);
  }
}

function readSetting(setting: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    // Not the path, in case the secret itself was put there by mistake.
    throw new UsageError(`cannot read the file that kafka.${setting} names (${(error as NodeJS.ErrnoException).code})`);
  }
  text = text.replace(/^\uFEFF|[\r\n]+$/g, '');
  if (text === '') throw new UsageError(`kafka.${setting}: ${path} is empty`);
  return text;
}
