import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cached, cacheFolder, launch, NoRuntimeError, temporaryFolder } from '../../scripts/launcher/index.js';

let folder: string;

beforeEach(() => {
  const temporary = temporaryFolder('launch-test');
  onTestFinished(temporary.remove);
  folder = temporary.path;
  vi.stubEnv('XDG_CACHE_HOME', folder);
  for (const name of ['BROKERS', 'REGISTRY', 'RUNTIME']) vi.stubEnv(`STREAMCOVER_TEST_${name}`, undefined);
});

afterEach(() => vi.unstubAllEnvs());

function fakeRuntime(name, failing?) {
  const running = new Set();
  const start = (part, address) => async () => {
    if (part === failing) throw new Error(`no ${part} on ${name}`);
    running.add(part);
    return { ...address, stop: async () => void running.delete(part) };
  };
  return {
    name,
    running,
    startKafka: start('kafka', { brokers: [`${name}:9092`] }),
    startRegistry: start('registry', { url: `http://${name}` }),
  };
}

describe('launch', () => {
  it('uses given addresses as they are', async () => {
    vi.stubEnv('STREAMCOVER_TEST_BROKERS', 'one:9092, two:9092');
    vi.stubEnv('STREAMCOVER_TEST_REGISTRY', 'http://given');
    const runtime = fakeRuntime('first');
    expect(await launch({ runtimes: [runtime] })).toMatchObject({
      brokers: ['one:9092', 'two:9092'],
      registryUrl: 'http://given',
      runtime: 'given',
    });
    expect(runtime.running.size).toBe(0);
  });

  it('starts only what is missing, and stops it again', async () => {
    const runtime = fakeRuntime('first');
    const servers = await launch({ brokers: ['one:9092'], runtimes: [runtime] });
    expect(servers).toMatchObject({ brokers: ['one:9092'], registryUrl: 'http://first' });
    expect([...runtime.running]).toEqual(['registry']);
    await servers.stop();
    expect(runtime.running.size).toBe(0);
  });

  it('starts no registry when none is wanted', async () => {
    const runtime = fakeRuntime('first');
    expect((await launch({ registry: false, runtimes: [runtime] })).registryUrl).toBeUndefined();
    expect([...runtime.running]).toEqual(['kafka']);
  });

  it.each(['kafka', 'registry'])('falls back when the %s fails, and stops the other half', async (part) => {
    const [first, second] = [fakeRuntime('first', part), fakeRuntime('second')];
    const progress = vi.fn();
    expect(await launch({ runtimes: [first, second], progress })).toMatchObject({ runtime: 'second' });
    expect(first.running.size).toBe(0);
    expect(progress).toHaveBeenCalledWith(`Starting on first failed: no ${part} on first`);
  });
});

describe('what to install', () => {
  function withJavaOnly(version?) {
    vi.stubEnv('STREAMCOVER_TEST_RUNTIME', 'java');
    vi.stubEnv('JAVA_HOME', undefined);
    vi.stubEnv('PATH', folder);
    if (!version) return;
    writeFileSync(join(folder, 'java'), `#!/bin/sh\necho 'openjdk version "${version}"' >&2\n`);
    chmodSync(join(folder, 'java'), 0o755);
  }

  it.each([
    [undefined, 'Java was not found'],
    ['1.8.0_402', 'Java 8 is too old'],
    ['21.0.2', 'Maven was not found'],
  ])('with Java %s it says: %s', async (version, reason) => {
    withJavaOnly(version);
    const error = await launch({ registry: false }).catch((error) => error);
    expect(error).toBeInstanceOf(NoRuntimeError);
    expect(error.message).toContain(`${reason}. Install Docker, or Java 17 or later with Maven`);
  });
});

describe('the cache', () => {
  it('is filled once when several ask at the same time', async () => {
    const fill = vi.fn(async (draft) => writeFileSync(join(draft, 'jar'), 'whole'));
    const folders = await Promise.all([1, 2, 3].map(() => cached('thing', fill)));
    expect(fill).toHaveBeenCalledOnce();
    expect(folders.map((path) => readFileSync(join(path, 'jar'), 'utf8'))).toEqual(['whole', 'whole', 'whole']);
  });

  it('keeps nothing of a fetch that failed or was killed', async () => {
    const failing = async (draft) => {
      writeFileSync(join(draft, 'half'), '');
      throw new Error('offline');
    };
    await expect(cached('thing', failing)).rejects.toThrow('offline');
    expect(readdirSync(cacheFolder())).toEqual([]);

    mkdirSync(join(cacheFolder(), 'thing.part', 'half'), { recursive: true });
    expect(existsSync(join(await cached('thing', async () => {}), 'half'))).toBe(false);
  });
});
