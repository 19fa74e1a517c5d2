import { createPrivateKey } from 'node:crypto';
import { generate } from 'selfsigned';
import { startJavaKafka } from '../../scripts/launcher/index.js';

export const PASSWORD = 'correct-horse-battery';
export const KEY_PASSWORD = 'unlock-the-key';
/** The broker makes a SASL client sign in again after this long. */
export const SASL_SESSION_MS = 3000;

type Pair = { cert: string; key: string };

async function certificate(name: string, ca?: Pair): Promise<Pair> {
  const { cert, private: key } = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 60_000),
    ca,
    extensions: ca
      ? [
          {
            name: 'subjectAltName',
            altNames: [
              { type: 2, value: 'kafka.test' },
              { type: 7, ip: '127.0.0.1' },
            ],
          },
        ]
      : [{ name: 'basicConstraints', cA: true }],
  });
  return { cert, key };
}

const login = (module: string, settings = '') => `org.apache.kafka.common.security.${module} required ${settings};`;

/**
 * One broker with its authorizer on, and the listeners TLS, MUTUAL, SASL (no TLS; PLAIN only), SECURE (SASL over TLS),
 * BRIEF (SASL with short sessions) and OAUTH (unsigned tokens with the scope `kafka`).
 * `admin` and clients with no name may do anything; the others need ACLs.
 */
export async function startSecuredKafka(users: string[]) {
  const [ca, otherCa] = await Promise.all([certificate('Test CA'), certificate('Other CA')]);
  const [broker, client, stranger] = await Promise.all([
    certificate('broker', ca),
    certificate('admin', ca),
    certificate('admin', otherCa),
  ]);
  const plain = login(
    'plain.PlainLoginModule',
    ['admin', ...users].map((user) => `user_${user}="${PASSWORD}"`).join(' '),
  );
  const kafka = await startJavaKafka({
    listeners: {
      TLS: 'SSL',
      MUTUAL: 'SSL',
      SASL: 'SASL_PLAINTEXT',
      SECURE: 'SASL_SSL',
      BRIEF: 'SASL_PLAINTEXT',
      OAUTH: 'SASL_PLAINTEXT',
    },
    formatArguments: ['256', '512'].flatMap((bits) => [
      '--add-scram',
      `SCRAM-SHA-${bits}=[name=admin,password=${PASSWORD}]`,
    ]),
    properties: {
      'num.network.threads': 1,
      'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
      'super.users': 'User:ANONYMOUS;User:admin;User:CN=admin',
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.key': broker.key,
      'ssl.keystore.certificate.chain': broker.cert,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.certificates': ca.cert,
      'listener.name.mutual.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl.plain.sasl.jaas.config': plain,
      'listener.name.brief.plain.sasl.jaas.config': plain,
      'listener.name.brief.plain.connections.max.reauth.ms': SASL_SESSION_MS,
      'listener.name.oauth.sasl.enabled.mechanisms': 'OAUTHBEARER',
      'listener.name.oauth.oauthbearer.sasl.jaas.config': login(
        'oauthbearer.OAuthBearerLoginModule',
        'unsecuredLoginStringClaim_sub="broker" unsecuredValidatorRequiredScope="kafka"',
      ),
      // A session then ends with its token.
      'listener.name.oauth.oauthbearer.connections.max.reauth.ms': 3_600_000,
      'listener.name.secure.sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      'listener.name.secure.plain.sasl.jaas.config': plain,
      'listener.name.secure.scram-sha-256.sasl.jaas.config': login('scram.ScramLoginModule'),
      'listener.name.secure.scram-sha-512.sasl.jaas.config': login('scram.ScramLoginModule'),
    },
  });
  const encryption = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: KEY_PASSWORD } as const;
  const encryptedKey = createPrivateKey(client.key).export(encryption).toString();
  return { ...kafka, ca: ca.cert, otherCa: otherCa.cert, client, encryptedKey, stranger };
}
