import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { configReference } from '../../scripts/config-reference.js';
import { loadConfig } from '../../src/cli/config/index.js';
import { UsageError } from '../../src/core/errors.js';
import { scratchFolder } from './folder.js';

const file = scratchFolder();
const load = (text, env = {}) => loadConfig(file('app/config.yaml', text), env);

async function faultOf(text, env?) {
  const error = await load(text, env).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  return error.message;
}

const CONFIG = `applicationId: depots
kafka: { brokers: ["localhost:9092"] }
input: { topic: sites, fields: { id: zip, weight: coût }, groupBy: region }
problem:
  objective: coverage
  target: 30000
`;
const withSasl = (keys) => CONFIG.replace('] }', `], sasl: { mechanism: plain, username: me, ${keys} } }`);

it('fills in defaults', async () => {
  expect(await load(CONFIG)).toMatchObject({ problem: { target: 30000, epsilon: 0.3 }, http: { port: 9464 } });
});

it("reads the manual's example", async () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(readFileSync('docs/configuration.md', 'utf8'));
  expect((await load(example)).input.fields.items).toBe('serves');
});

it.each(
  Object.entries({
    'a byte-order mark': `\ufeff${CONFIG}`,
    'UTF-16': iconv.encode(CONFIG, 'utf-16le', { addBOM: true }),
    'Windows-1252': iconv.encode(CONFIG, 'windows-1252'),
    CRLF: CONFIG.replaceAll('\n', '\r\n'),
    'other letter case': CONFIG.replace('applicationId', 'Application_ID').replace('coverage', 'Coverage'),
    'a quoted number': CONFIG.replace('30000', '"30000"'),
    'one broker, not in a list': CONFIG.replace('["localhost:9092"]', '"localhost:9092"'),
    'an empty section': `${CONFIG}http:\n`,
    'no-break spaces': CONFIG.replaceAll(' ', '\u00a0'),
  }),
)('reads a file with %s like a clean one', async (_, text) => expect(await load(text)).toEqual(await load(CONFIG)));

it('keeps text as it was typed', async () => {
  expect((await load(withSasl('password: 007'))).kafka.sasl.password).toBe('007');
});

it("resolves paths against the file's folder", async () => {
  const config = await load(`${withSasl('passwordFile: ../secret')}  itemValues: values.csv\n`);
  expect([config.kafka.sasl.passwordFile, config.problem.itemValues]).toEqual([file('secret'), file('app/values.csv')]);
  expect((await load(CONFIG.replace('coverage', 'mine.mjs'))).problem.objective).toBe(file('app/mine.mjs'));
});

it.each([
  [CONFIG.replace('target', 'targt'), /line 6: problem.targt is not a setting; did you mean problem.target\?/],
  [`${CONFIG}epsilon: 0.1`, /line 7: epsilon is not a setting; did you mean problem.epsilon\?/],
  [CONFIG.replace('weight:', 'wieght:'), /input.fields.wieght is not a setting; did you mean input.fields.weight\?/],
  [`${CONFIG}  mode: bicritera`, /line 7: problem.mode must be one of .*did you mean bicriteria\?/],
  [CONFIG.replace('coverage', 'covrage'), /line 5: problem.objective must be .*did you mean coverage\?/],
  [`${CONFIG}  epsilon: 0,3`, /problem.epsilon must be a number, not "0,3"; write it like/],
  [`${CONFIG}  epsilon: 1`, /problem.epsilon must be below 1, not 1/],
  [`${CONFIG}  budget: 5`, /problem.budget must not be set with a target/],
  [`${CONFIG}  lambda: 5`, /problem.lambda goes with the objective diverse-coverage/],
  [`${CONFIG}  Target: 5`, /line 7: problem.target is set twice/],
  [CONFIG.replace('applicationId: depots', ''), /applicationId is missing/],
  [`${CONFIG}\thttp: {}`, /line 7: not valid YAML/],
  [`${CONFIG}a: &a [*a]`, /levels/],
  [`${CONFIG}__proto__: { a: 1 }`, /__proto__ is not a setting/],
  ['# nothing\n', /is empty/],
  ['#'.repeat(2 ** 20 + 1), /too large/],
])('names fault %#', async (text, message) => expect(await faultOf(text)).toMatch(message));

it.each([
  'password:hunter2',
  'password: *hunter2',
  'password: !hunter2 x',
  'password: "hunter2',
  'pasword: hunter2',
  'password: [hunter2]',
  'password: a,hunter2',
])('does not echo the secret in %j', async (keys) => expect(await faultOf(withSasl(keys))).not.toContain('hunter2'));

describe('a demand from a topic', () => {
  const RADIUS = `${CONFIG.replace('coverage', 'radius')}  within: 5km\n`;
  const DEMAND = 'demand: { topic: customers }\n';

  it('takes the place of references, and may come from the environment', async () => {
    const env = { STREAMCOVER_DEMAND_TOPIC: 'customers', STREAMCOVER_DEMAND_FIELDS_POINT: '[lat, lon]' };
    expect((await load(RADIUS, env)).demand).toMatchObject({ topic: 'customers', fields: { point: 'lat,lon' } });
  });

  it.each([
    [CONFIG.replace('coverage', 'cut') + DEMAND, /line 7: demand goes with the objective coverage or radius or/],
    [`${RADIUS}  references: self\n${DEMAND}`, /line 8: problem.references must not be set .*; leave this out/],
    [`${RADIUS}  references: a.csv\n${DEMAND}`, /line 8: problem.references must not be set with demand.topic/],
    [`${CONFIG}  needs: a.csv\n${DEMAND}`, /problem.needs must not be set with demand.topic.*produce --demand/],
    [`${CONFIG}demand: { topic: sites }`, /demand.topic must be a topic of its own, and this is the input topic/],
    [`${CONFIG}demand: { topic: depots-dlq }`, /this is the dlq topic/],
    [`${CONFIG}demand: { topic: a, fields: { point: p } }`, /demand.fields.point is not read by coverage/],
    [`${CONFIG}demand: { topic: a, fields: { weight: p } }`, /demand.fields.weight is not a setting/],
    [`${CONFIG}demand: { topic: a, window: 30 }`, /demand.window must be a number with ms/],
    [`${CONFIG}demand: { window: 30d }`, /demand.topic is missing/],
    [`${CONFIG.replace('coverage', 'facility-location')}  similarity: rbf\n${DEMAND}`, /problem.bandwidth is missing/],
  ])('names fault %#', async (text, message) => expect(await faultOf(text)).toMatch(message));
});

describe('the environment', () => {
  it('overrides the file', async () => {
    const config = await load(withSasl('passwordFile: secret'), {
      STREAMCOVER_APPLICATION_ID: '2024',
      STREAMCOVER_KAFKA_BROKERS: '[::1]:9092, b:9092',
      STREAMCOVER_KAFKA_TLS: 'true',
      STREAMCOVER_KAFKA_SASL_PASSWORD: '{a, #1e3 ',
      STREAMCOVER_INPUT_FIELDS: '{"items": "serves"}',
      STREAMCOVER_PROBLEM_BUDGET: '12.5',
      STREAMCOVER_HTTP_PAGE: 'False',
      STREAMCOVER_HTTP_HOST: '',
    });
    expect(config).toMatchObject({
      applicationId: '2024',
      kafka: { brokers: ['[::1]:9092', 'b:9092'], tls: { enabled: true }, sasl: { password: '{a, #1e3 ' } },
      input: { fields: { id: 'zip', items: 'serves' } },
      problem: { budget: 12.5 },
      http: { page: false, host: '127.0.0.1' },
    });
    expect([config.problem.target, config.kafka.sasl.passwordFile]).toEqual([undefined, undefined]);
  });

  it('may hold what Kubernetes and other programs put there', async () => {
    const env = {
      STREAMCOVER_PORT: 'tcp://10.0.0.1:9464',
      STREAMCOVER_PORT_9464_TCP_PORT: '9464',
      STREAMCOVER_SERVICE_HOST: '10.0.0.1',
      STREAMCOVER_SERVICE_PORT_HTTP: '9464',
      STREAMCOVER_HTTP_PORT: 'tcp://10.0.0.2:80',
      STREAMCOVER_KAFKA_PORT_9092_TCP_ADDR: '10.0.0.3',
      STREAMCOVER_KAFKA_SERVICE_PORT: '9092',
      STREAMCOVER_TEST_BROKERS: 'a:1',
      STREAMCOVER_VERSION: '1',
    };
    expect(await load(CONFIG, env)).toEqual(await load(CONFIG));
  });

  it('is named in a fault', async () => {
    const misspelt = await faultOf(CONFIG, { STREAMCOVER_KAFKA_SASL_PASWORD: 'hunter2' });
    expect(misspelt).toBe(
      'STREAMCOVER_KAFKA_SASL_PASWORD is not a setting; did you mean STREAMCOVER_KAFKA_SASL_PASSWORD?',
    );
    expect(await faultOf(CONFIG, { STREAMCOVER_HTTP_PORT: '99999' })).toMatch(
      /^STREAMCOVER_HTTP_PORT: http.port must be/,
    );
  });
});

it('has a current JSON Schema and manual; `npm run generate:config` writes them', async () => {
  for (const [path, text] of await configReference()) expect(readFileSync(path, 'utf8')).toBe(text);
});

it('reads rules, and keeps the values of where as they were typed', async () => {
  const where = '{ zip: [007, NO, null], active: true, logFile: a, closed: }';
  const text = `${CONFIG.replace('groupBy: region', `where: ${where}`)}  atLeast: { region: 2 }\n  given: old.csv\n`;
  const { input, problem } = await load(text);
  expect(input.where).toEqual({ zip: ['007', 'NO', ''], active: 'true', logFile: 'a', closed: '' });
  expect(problem).toMatchObject({ atLeast: { region: 2 }, given: file('app/old.csv') });
  expect(await faultOf(`${CONFIG}  atMost: 3\n`)).toContain('must give a number for each field, such as {landlord: 3}');
});
