import { readFileSync, writeFileSync } from 'node:fs';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { connectKafka } from '../../src/kafka/index.js';
import { kafkaOptions } from '../../src/kafka/options.js';
import { AccessError } from '../../src/service/topics/log.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { readTable } from '../support/checker-tables.js';
import { KEY_PASSWORD, PASSWORD, SASL_SESSION_MS, startSecuredKafka } from '../support/secured-kafka.js';
import { withAdmin } from '../support/service-outsider.js';
import { type Application, it, waitFor } from '../support/service.js';
import { CLIENT_SECRET, startTokenServer } from '../support/token-server.js';

const COMMANDS = ['produce', 'run', 'solution', 'why', 'doctor', 'reset'];
const WRONG_PASSWORD = 'not-the-password';
const problem = { objective: 'coverage', target: 3 };
const ELEMENTS = [
  { id: 'a', items: ['x', 'y'] },
  { id: 'b', items: ['z'] },
];

let kafka: Awaited<ReturnType<typeof startSecuredKafka>>;
const provider = await startTokenServer();
beforeAll(async () => void (kafka = await startSecuredKafka(COMMANDS)));
afterAll(() => kafka?.stop());
afterAll(provider.close);

const sasl = (mechanism = 'plain', password = PASSWORD) => ({ mechanism, username: 'admin', password });
const oauth = (more = {}, at = provider) => at.settings({ mechanism: 'oauthbearer', scope: 'kafka', ...more });

function expectNoSecret(output: string) {
  const keyLines = [kafka.client.key, kafka.encryptedKey].map((pem) => pem.split('\n')[1]);
  for (const secret of [PASSWORD, WRONG_PASSWORD, KEY_PASSWORD, CLIENT_SECRET, ...keyLines])
    expect(output).not.toContain(secret);
}

function openLog(listener: string, settings: object, onTestFinished) {
  const options = kafkaOptions.parse({ brokers: kafka.listeners[listener], ...settings });
  const log = connectKafka(options, createLogger('silent'));
  onTestFinished(() => log.close());
  return log;
}

describe('the service solves a stream', () => {
  const ways: [string, string, (app: Application) => object, NodeJS.ProcessEnv?][] = [
    ['TLS with an authority alone', 'TLS', (app) => ({ tls: { caFile: app.file('ca.pem', kafka.ca) } })],
    [
      'mutual TLS with an encrypted key',
      'MUTUAL',
      (app) => ({
        tls: {
          ca: kafka.ca,
          serverName: 'kafka.test',
          certFile: app.file('client.pem', kafka.client.cert),
          keyFile: app.file('client.key', kafka.encryptedKey),
        },
      }),
      { STREAMCOVER_KAFKA_TLS_KEY_PASSWORD: KEY_PASSWORD },
    ],
    [
      'PLAIN with a password from the environment',
      'SECURE',
      () => ({ tls: { ca: kafka.ca }, sasl: sasl('plain', WRONG_PASSWORD) }),
      { STREAMCOVER_KAFKA_SASL_PASSWORD: PASSWORD },
    ],
    ['SCRAM-SHA-256', 'SECURE', () => ({ tls: { ca: kafka.ca }, sasl: sasl('scram-sha-256') })],
    [
      'SCRAM-SHA-512 with a password from a file',
      'SECURE',
      (app) => ({
        tls: { ca: kafka.ca },
        sasl: { mechanism: 'scram-sha-512', username: 'admin', passwordFile: app.file('password', `${PASSWORD}\n`) },
      }),
    ],
  ];

  for (const [name, listener, settings, env] of ways) {
    it.concurrent(`over ${name}, and logs no secret`, async ({ createApp }) => {
      const app = await createApp({ problem, log: { level: 'debug' } }, { brokers: kafka.brokers });
      await app.configure({ kafka: { brokers: kafka.listeners[listener], ...settings(app) } });
      await app.send(ELEMENTS);
      const member = await app.start({ env: { ...env, KAFKAJS_LOG_LEVEL: 'debug' } });

      expect((await app.solution(({ status }) => status === 'met')).elements.toSorted()).toEqual(['a', 'b']);
      const { code, stdout, stderr } = await member.stop();
      expect(code).toBe(0);
      expectNoSecret(stdout + stderr);
    });
  }
});

describe('a refusal', () => {
  const trusting = () => ({ tls: { ca: kafka.ca } });
  const refusals: [string, string, () => object, string][] = [
    ['no TLS', 'TLS', () => ({}), 'expects TLS'],
    ['TLS on a plain port', 'PLAINTEXT', trusting, 'does not use TLS'],
    ['no authority', 'TLS', () => ({ tls: {} }), 'is not trusted'],
    ['another authority', 'TLS', () => ({ tls: { ca: kafka.otherCa } }), 'is not trusted'],
    ['another name', 'TLS', () => ({ tls: { ca: kafka.ca, serverName: 'other.test' } }), 'is for another name'],
    ['no client certificate', 'MUTUAL', trusting, 'wants a client certificate'],
    [
      "a stranger's certificate",
      'MUTUAL',
      () => ({ tls: { ca: kafka.ca, ...kafka.stranger } }),
      'wants a client certificate',
    ],
    ['no SASL', 'SASL', () => ({}), 'expects SASL (PLAIN)'],
    ['no SASL over TLS', 'SECURE', trusting, 'expects SASL'],
    ['SASL on a plain port', 'PLAINTEXT', () => ({ sasl: sasl() }), 'does not use SASL'],
    ['another mechanism', 'SASL', () => ({ sasl: sasl('scram-sha-256') }), 'does not offer scram-sha-256'],
    [
      'a wrong PLAIN password',
      'SASL',
      () => ({ sasl: sasl('plain', WRONG_PASSWORD) }),
      'refused the user name or password',
    ],
    [
      'a wrong SCRAM password',
      'SECURE',
      () => ({ ...trusting(), sasl: sasl('scram-sha-512', WRONG_PASSWORD) }),
      'refused the user name or password',
    ],
    ['a wrong client secret', 'OAUTH', () => ({ sasl: oauth({ clientSecret: WRONG_PASSWORD }) }), 'invalid_client'],
    ['another scope', 'OAUTH', () => ({ sasl: oauth({ scope: 'mail' }) }), 'refused the token ({"status":"insuff'],
    ['a token in place of a password', 'SASL', () => ({ sasl: oauth() }), 'does not offer oauthbearer'],
    ['no ACL', 'SASL', () => ({ sasl: { ...sasl(), username: 'run' } }), "topic any: the topic's ACLs do not allow it"],
  ];

  for (const [name, listener, settings, message] of refusals) {
    it(`for ${name} names its cause`, async ({ onTestFinished }) => {
      const refusal = openLog(listener, settings(), onTestFinished).describeTopic('any');
      await expect(refusal).rejects.toThrow(message);
      await expect(refusal).rejects.toThrow(AccessError);
    });
  }

  for (const [name, listener, settings, message] of refusals.filter(([name]) =>
    /SCRAM|another authority|client secret/.test(name),
  )) {
    it.concurrent(`for ${name} ends the service with one line`, async ({ createApp }) => {
      const app = await createApp({ log: { level: 'warn' } }, { brokers: kafka.brokers, partitions: 0 });
      await app.configure({ kafka: { brokers: kafka.listeners[listener], ...settings() } });
      const { code, stdout, stderr } = await (await app.spawn()).exited;

      expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
      expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
      expectNoSecret(stderr);
    });
  }

  it('of a key that does not fit comes before any connection', ({ onTestFinished }) => {
    for (const key of [kafka.stranger.key, kafka.encryptedKey]) {
      const tls = { cert: kafka.client.cert, key };
      expect(() => openLog('MUTUAL', { tls }, onTestFinished)).toThrow('kafka.tls.key cannot be used');
    }
  });
});

it.concurrent(
  'a client signs in again before its session ends, with a rotated user',
  async ({ createApp, onTestFinished }) => {
    const app = await createApp({}, { brokers: kafka.brokers });
    const usernameFile = app.file('username', 'admin');
    const log = openLog('BRIEF', { sasl: { mechanism: 'plain', usernameFile, password: PASSWORD } }, onTestFinished);
    const describeInput = () => log.describeTopic(app.topics.input);

    // With one broker, a connection that it cut would fail this call: it has no other to try.
    const until = performance.now() + 1.5 * SASL_SESSION_MS;
    await waitFor('a session to pass', async () => (await describeInput()) && performance.now() > until);
    writeFileSync(usernameFile, 'solution');
    const refusal = await waitFor('the new user', () => describeInput().then(() => undefined, String), {
      timeoutMs: 30_000,
    });
    expect(refusal).toContain('ACLs do not allow it');
  },
);

it.concurrent(
  'a member outlives its OAuth tokens, an outage of their issuer and a new secret',
  async ({ createApp, onTestFinished }) => {
    const issuer = await startTokenServer({ lifetimeS: 6 });
    onTestFinished(issuer.close);
    const app = await createApp({ problem, log: { level: 'debug' } }, { brokers: kafka.brokers });
    const clientSecretFile = app.file('secret', `${CLIENT_SECRET}\n`);
    const settings = oauth({ clientSecret: undefined, clientSecretFile, extensions: { pool: 'a' } }, issuer);
    await app.configure({ kafka: { brokers: kafka.listeners.OAUTH, sasl: settings } });
    const member = await app.start();
    await app.send(ELEMENTS.slice(0, 1));
    await app.solution(({ value }) => value === 2);

    issuer.fault = 503;
    await waitFor('the last token to run out', () => member.stderr.includes('gave no token (status 503)'));
    writeFileSync(clientSecretFile, (issuer.secret = 'the-next-secret'));
    issuer.fault = undefined;
    await app.send(ELEMENTS.slice(1));
    await app.solution(({ status }) => status === 'met');

    const { code, stdout, stderr } = await member.stop();
    expect(code).toBe(0);
    for (const secret of [CLIENT_SECRET, issuer.secret, ...issuer.issued])
      expect(stdout + stderr).not.toContain(secret);
  },
);

/** The manual's table, with each command's rows granted to a user of that name. */
function documentedAcls(app: Application) {
  const manual = readFileSync(new URL('../../docs/security.md', import.meta.url), 'utf8');
  const constant = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toUpperCase();
  const rows = manual.split('\n').map((line) =>
    line
      .replaceAll('`', '')
      .split('|')
      .map((cell) => cell.trim()),
  );
  return rows
    .filter((cells) => ['literal', 'prefixed'].includes(cells[4]))
    .flatMap(([, commands, resource, name, pattern, operations]) =>
      commands.split(', ').flatMap((command) =>
        operations.split(', ').map((operation) => ({
          principal: `User:${command}`,
          host: '*',
          resourceType: kafkajs.AclResourceTypes[constant(resource)],
          resourceName: name.replace('depots', app.id).replace('sites', app.topics.input),
          resourcePatternType: kafkajs.ResourcePatternTypes[constant(pattern)],
          operation: kafkajs.AclOperationTypes[constant(operation)],
          permissionType: kafkajs.AclPermissionTypes.ALLOW,
        })),
      ),
    );
}

it.concurrent('solved candidates are deleted, and kept with a warning if no ACL allows that', async ({ createApp }) => {
  const app = await createApp(
    { problem, input: { mode: 'table' }, service: { keepSolvedMs: 0 } },
    { brokers: kafka.brokers },
  );
  await app.configure({ kafka: { brokers: kafka.listeners.SASL, sasl: { ...sasl(), username: 'run' } } });
  // Only these rows name this application.
  const acls = documentedAcls(app).filter((acl) => acl.principal === 'User:run' && acl.resourceName.startsWith(app.id));
  const isDelete = ({ operation }) => operation === kafkajs.AclOperationTypes.DELETE;
  const allow = async (acl: typeof acls, finding: RegExp) => {
    await withAdmin(app, (admin) => admin.createAcls({ acl }));
    await waitFor(`doctor to say ${finding}`, async () => {
      const { code, stdout } = await app.run('doctor');
      return code === 0 && finding.test(stdout);
    });
  };
  const offsets = async () => (await app.log.offsets(app.topics.candidates))[0];
  await app.log.createTopic({ name: app.topics.candidates, partitions: 1, config: {} });
  await app.sendRows(ELEMENTS.map((element) => [element.id, element]));

  await allow(
    acls.filter((acl) => !isDelete(acl)),
    /^warning +disk +solved candidates stay.*Allow Delete.*\nwarning +disk .*large segments/m,
  );
  const refused = await app.start();
  await refused.until('it warns', () => refused.stderr.includes('Allow Delete on that topic'));
  await app.sendRows([['cheap', { weight: 0.5, items: ['x', 'y', 'z'] }]]);
  await app.verifyChanges();
  expect(refused.stderr.match(/solved candidates stay/g)).toHaveLength(1);

  await allow(acls.filter(isDelete), /^ok +disk/m);
  expect((await offsets()).start).toBe(0);
  const allDeleted = () =>
    app.until('no candidate is left', () => offsets().then(({ start, highWatermark }) => start === highWatermark));
  const member = await app.start();
  await allDeleted();
  // The screen's transactions go on in a partition that has lost all their records.
  await app.sendRows([['cheaper', { weight: 0.25, items: ['x', 'y', 'z'] }]]);
  await app.solution(({ elements }) => `${elements}` === 'cheaper');
  await allDeleted();
  await member.stop();
  await app.sendRows([['cheaper', null]]);
  await app.start();
  await app.solution(({ elements, settled }) => settled === true && `${elements}` === 'cheap');
  expect(member.stderr).not.toContain('solved candidates stay');
});

it.concurrent('each command works with just its documented ACLs', async ({ createApp, onTestFinished }) => {
  // Not under the prefix of the service's own topics.
  const app = await createApp({ problem, input: { topic: 'sites' } }, { brokers: kafka.brokers });
  await app.configure({ kafka: { brokers: kafka.listeners.SASL, sasl: sasl() } });
  const admin = new kafkajs.Kafka({ brokers: kafka.brokers, logLevel: 0, connectionTimeout: 30_000 }).admin();
  await admin.connect();
  onTestFinished(() => admin.disconnect());
  const as = (user: string) => ({ env: { STREAMCOVER_KAFKA_SASL_USERNAME: user } });
  const succeeds = async (name: string, ...flags: string[]) => {
    const { code, stdout, stderr } = await app.command(name, flags, as(name)).exited;
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  };

  const acls = documentedAcls(app);
  const isTransactional = ({ resourceType }) => resourceType === kafkajs.AclResourceTypes.TRANSACTIONAL_ID;
  await admin.createAcls({ acl: acls.filter((acl) => !isTransactional(acl)) });
  await succeeds('produce', app.file('sites.jsonl', ELEMENTS.map((element) => JSON.stringify(element)).join('\n')));
  const refused = await (await app.spawn(as('run'))).exited;
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain(`cannot use transactional id ${app.id}-solver-0: the transactional id's ACLs`);

  const doctor = await app.command('doctor', [], as('doctor')).exited;
  expect(doctor.stdout).toMatch(/^fault +transactions .*-solver-0: the transactional id's ACLs/m);

  await admin.createAcls({ acl: acls.filter(isTransactional) });
  const asTable = { env: { ...as('doctor').env, STREAMCOVER_INPUT_MODE: 'table' } };
  const screens = acls.filter(({ resourceName }) => resourceName.endsWith('-screen-'));
  await admin.deleteAcls({ filters: screens });
  await waitFor("a table's ids to be refused", async () => {
    const { stdout } = await app.command('doctor', [], asTable).exited;
    return /^fault +transactions .*-screen-0: the transactional id's ACLs/m.test(stdout);
  });
  const member = await app.start(as('run'));
  await app.solution(({ status }) => status === 'met');
  const [solution] = await Promise.all([succeeds('solution', '--json'), succeeds('doctor')]);
  expect(JSON.parse(solution).status).toBe('met');
  await app.send(['a dead letter']);
  await app.drained();
  expect((await member.stop()).code).toBe(0);

  await admin.createAcls({ acl: screens });
  await app.configure({ topics: { chosen: 'open-sites', assignments: 'served-by' } });
  await waitFor('the ids to be allowed', async () => (await app.command('doctor', [], as('doctor')).exited).code === 0);
  const writer = await app.start(as('run'));
  await app.stable();
  await app.until('the assignments are written', async () => (await readTable(app.log, 'served-by')).size === 3);
  const [why, explained] = await Promise.all([succeeds('why', 'nobody', '--json'), succeeds('solution', '--explain')]);
  expect(JSON.parse(why).state).toBe('absent');
  expect(explained).toContain('alone provides');
  expect((await writer.stop()).code).toBe(0);

  await succeeds('reset', '--yes');
  expect((await readTable(app.log, 'open-sites')).size).toBe(2);
  expect(await app.log.describeTopic(app.topics.changelog)).toBeUndefined();
  expect(await app.log.committed(app.id, app.topics.input)).toEqual([]);
});
