import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { UsageError } from '../../src/core/errors.js';
import { credentialSource } from '../../src/kafka/credentials.js';
import { kafkaOptions } from '../../src/kafka/options.js';

const brokers = ['localhost:9092'];
const oauth = { mechanism: 'oauthbearer', tokenUrl: 'http://[::1]:8080/token', clientId: 'c', clientSecret: 's' };

test.each([
  [{ brokers: ['localhost'] }, 'brokers.0'],
  [{ brokers: ['PLAINTEXT://localhost:9092'] }, 'brokers.0'],
  [{ brokers: ['localhost:70000'] }, 'brokers.0'],
  [{ tls: { certFile: 'c.pem' } }, 'tls.keyFile'],
  [{ tls: { ca: 'x', caFile: 'y' } }, 'tls.ca'],
  [{ sasl: { mechanism: 'plain', username: 'u' } }, 'sasl.password'],
  [{ sasl: { ...oauth, clientSecret: undefined } }, 'sasl.clientSecret'],
  [{ sasl: { ...oauth, tokenUrl: 'http://login.example.com/token' } }, 'sasl.tokenUrl'],
  [{ sasl: { ...oauth, extensions: { logical_cluster: 'a' } } }, 'sasl.extensions.logical_cluster'],
  [{ sasl: { ...oauth, password: 'p' } }, 'sasl.password'],
  [{ sessionTimeoutMs: 1000, heartbeatIntervalMs: 900 }, 'heartbeatIntervalMs'],
])('%j is refused at %s', (settings, path) => {
  const { error } = kafkaOptions.safeParse({ brokers, ...settings });
  expect(error!.issues.map((issue) => issue.path.join('.'))).toEqual([path]);
});

test('a secret file is read without its line end, again after rotation, and kept while it is missing', () => {
  const folder = mkdtempSync(join(tmpdir(), 'streamcover-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const passwordFile = join(folder, 'password');
  writeFileSync(passwordFile, '\uFEFF first \r\n');
  const read = credentialSource(
    kafkaOptions.parse({ brokers, sasl: { mechanism: 'plain', username: 'u', passwordFile } }),
  );
  expect(read().sasl!.password).toBe(' first ');

  writeFileSync(passwordFile, 'second\n');
  expect(read().sasl!.password).toBe('second');
  rmSync(passwordFile);
  expect(read().sasl!.password).toBe('second');
});

test.each([
  [{ sasl: { mechanism: 'plain', username: 'u', passwordFile: 'hunter2' } }, 'kafka.sasl.passwordFile'],
  [{ tls: { ca: 'hunter2' } }, 'kafka.tls.ca holds no PEM certificate'],
])('%j is refused by name, without its value', (settings, message) => {
  const read = () => credentialSource(kafkaOptions.parse({ brokers, ...settings }));
  expect(read).toThrow(UsageError);
  expect(read).toThrow(message);
  expect(read).not.toThrow('hunter2');
});
