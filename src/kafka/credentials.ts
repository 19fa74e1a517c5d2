import { createSecureContext, type SecureContext } from 'node:tls';
import { UsageError } from '../core/errors.js';
import { MskSigner, mskRegion } from '../sign-in/aws-iam.js';
import { ClientCredentials } from '../sign-in/oauth.js';
import { rereading, Secrets } from '../sign-in/secrets.js';
import { Tokens } from '../sign-in/tokens.js';
import { BearerLogin } from './bearer-login.js';
import { messageOf } from './errors.js';
import type { PasswordLogin } from './kafkajs.js';
import type { KafkaOptions } from './options.js';

export interface Credentials {
  readonly tls?: { readonly context: SecureContext; readonly serverName?: string };
  readonly sasl?: PasswordLogin | BearerLogin;
}

/** Undefined unless the mechanism is one that signs in with a token. */
export function bearerLogin({ sasl, brokers, connectionTimeoutMs }: KafkaOptions): BearerLogin | undefined {
  if (sasl?.mechanism === 'oauthbearer') {
    const tokens = new Tokens(new ClientCredentials(sasl, 'kafka.sasl'), connectionTimeoutMs);
    return new BearerLogin(tokens, sasl.extensions ?? {}, 'check scope, audience and extensions in kafka.sasl');
  }
  if (sasl?.mechanism !== 'aws-msk-iam') return undefined;
  const tokens = new Tokens(new MskSigner(sasl.region ?? mskRegion(brokers)), connectionTimeoutMs);
  return new BearerLogin(tokens, {}, 'check kafka.sasl.region, and that the IAM policy allows kafka-cluster:Connect');
}

/** Checks the credentials now, and returns a function that reads them afresh for each new connection. */
export function credentialSource({ tls, sasl }: KafkaOptions, bearer?: BearerLogin): () => Credentials {
  return rereading(() => ({
    tls: tls?.enabled ? { context: secureContext(tls), serverName: tls.serverName } : undefined,
    sasl: bearer ?? (sasl && passwordLogin(sasl)),
  }));
}

function passwordLogin(sasl: NonNullable<KafkaOptions['sasl']>): PasswordLogin {
  const secrets = new Secrets('kafka.sasl', sasl);
  return { mechanism: sasl.mechanism, username: secrets.text('username')!, password: secrets.text('password')! };
}

function secureContext(tls: NonNullable<KafkaOptions['tls']>): SecureContext {
  const secrets = new Secrets('kafka.tls', tls);
  const settings = {
    ca: secrets.certificate('ca'),
    cert: secrets.certificate('cert'),
    key: secrets.text('key'),
    passphrase: secrets.text('keyPassword'),
  };
  try {
    return createSecureContext(settings);
  } catch (error) {
    throw new UsageError(
      `${secrets.nameOf('key')} cannot be used: it must be the certificate's PEM key, ` +
        `with keyPassword if it is encrypted (${messageOf(error)})`,
    );
  }
}
