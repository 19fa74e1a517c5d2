import { readFileSync } from 'node:fs';
import { describe, expect, inject } from 'vitest';
import { freePort } from '../../../scripts/launcher/index.js';
import { debeziumTable, recordedMessages } from '../../support/debezium.js';
import { RegistryProxy } from '../../support/registry-proxy.js';
import { SITES_PROBLEM, siteStream } from '../../support/service-input.js';
import { it, messageOf } from '../../support/service.js';

// test/faults/lost-state.test.ts holds what it says of damaged state.
describe.concurrent('doctor', () => {
  it('passes a sound set-up before and during a run, and creates nothing', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM, schemaRegistry: { url: inject('registryUrl') } });
    await app.send(siteStream()(300));
    const before = await app.run('doctor');
    expect(before).toMatchObject({ code: 0, stderr: '' });
    expect(before.stdout).toMatch(/^ok +topics +"run" will create .*-changelog/m);
    expect(before.stdout).toMatch(/^ok +state +0 live members, 300 input offsets still to read$/m);
    expect(before.stdout).toMatch(/^ok +input +300 sampled records can be used$/m);
    expect(await app.log.describeTopic(app.topics.changelog)).toBeUndefined();

    await app.start();
    await app.drained();
    // The search may drop an element at any time, and these solutions, in Avro, do not say when it is over.
    const during = await app.until('doctor counts what the latest solution does', async () => {
      const run = await app.run('doctor');
      return run.stdout.includes(`1 group with ${(await app.solution()).storedElements} stored elements`) && run;
    });
    expect(during.code).toBe(0);
    expect(during.stdout).toContain('1 live member, 0 input offsets still to read');
  });

  it('reads references by group, as produce and a member do', async ({ createApp }) => {
    const app = await createApp({ input: { groupBy: 'region' } });
    const references = app.file('topics.csv', 'x,y,region\n1,0,7\n0,1,8\n');
    await app.configure({ problem: { objective: 'facility-location', references, target: 1 } });
    const texts = app.file('texts.jsonl', '{"id":"a","vector":[1,0],"region":7}\n');
    expect(await app.run('produce', texts)).toMatchObject({ code: 0 });
    await app.start();
    await app.drained();
    expect(await app.run('doctor')).toMatchObject({ code: 0, stdout: expect.stringContaining('1 stored element') });
  });

  it('lists every fault in one go', async ({ createApp, onTestFinished }) => {
    const proxy = await RegistryProxy.start(inject('registryUrl'), 'reader:right');
    onTestFinished(() => proxy.close());
    const app = await createApp({ schemaRegistry: { url: proxy.url, username: 'reader', password: 'mistaken' } });
    await app.log.createTopic({ name: app.topics.changelog, partitions: 1, config: {} });
    await app.send([{ zip: '00501', serves: ['a'] }]);

    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^fault +registry .*schemaRegistry/m);
    expect(stdout).toMatch(/^fault +topics .*-changelog .*set cleanup.policy=compact$/m);
    expect(stdout).toMatch(/^fault +input +1 of 1 sampled record .*"id" is missing.*"zip", "serves".*input\.fields/m);
    expect(stdout).toContain('3 faults to fix');
    expect(stdout).not.toContain('mistaken');
  });

  it('samples both ends of the input, and warns of what looks mistaken', async ({ createApp }) => {
    const app = await createApp();
    const alike = Array.from({ length: 2000 }, (_, index) => ({ id: 'same', items: [`i${index}`] }));
    await app.send(['\u001b[2J', ...alike, { id: 'last', weight: -1, items: [] }]);

    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(0);
    expect(stdout).toMatch(/^warning +input +1 of 1,000 sampled records .*: at offset 0 of partition 0/m);
    expect(stdout).toMatch(/^warning +input .*\(invalid-weight\): at offset 2001 of partition 0/m);
    expect(stdout).toMatch(/^warning +input +most ids repeat, such as "same"/m);
    expect(stdout).toContain('name it in input.fields.weight');
    expect(stdout).not.toContain('\u001b');
  });

  it("takes a table's updates and deletes for what they are", async ({ createApp }) => {
    const app = await createApp({ input: { mode: 'table' } }, { partitions: 2 });
    const table = await debeziumTable({ converter: 'json-with-schema' });
    const rows = Array.from({ length: 40 }, (_, index) => ({ id: `r${index % 2}`, weight: index, items: ['x'] }));
    const ends = [table.delete(rows[0]), table.tombstone(rows[0]), table.truncate(), table.heartbeat()];
    await app.sendMessages([...rows.map((row) => table.update(row)), ...ends], 0);
    await app.sendMessages([table.tombstone(rows[1]), messageOf({ items: ['x'] })], 1);

    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(0);
    expect(stdout.split('\n').filter((line) => /^\w+ +input/.test(line))).toEqual([
      expect.stringMatching(/^ok .*44 sampled records can be used: 2 keys, 4 deletes$/),
      expect.stringMatching(/^warning .*the key "r1" is in partitions \d and \d/),
      expect.stringMatching(/^warning .*1 of 46 .*offset 1 of partition 1, .*Give each message a key/),
    ]);
  });

  it('names the setting for a decimal key with no schema', async ({ createApp }) => {
    const app = await createApp({
      input: { mode: 'table', fields: { weight: 'rent', items: 'districts' }, decimals: 2 },
    });
    await app.sendMessages(recordedMessages('numeric-key-base64'));
    expect((await app.run('doctor')).stdout).toMatch(/^fault +input .*the key "AQ==" .*input.decimals, as \{id: 0\}/m);
    await app.configure({ input: { decimals: { id: 0, rent: 2 } } });
    expect((await app.run('doctor')).code).toBe(0);
  });

  it('says that no broker answers, and does not wait for one', async ({ createApp }) => {
    const app = await createApp({}, { partitions: 0 });
    const nowhere = `127.0.0.1:${await freePort()}`;
    await app.configure({ kafka: { brokers: [nowhere] } });
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(1);
    expect(stdout).toMatch(new RegExp(`^fault +connection .*${nowhere}`, 'm'));
    expect(stdout).toMatch(/^skipped +topics/m);
  });

  it('exits 2 on a fault in the configuration', async ({ createApp }) => {
    const app = await createApp({}, { partitions: 0 });
    app.file('streamcover.yaml', readFileSync(app.configPath, 'utf8').replace('"target"', '"traget"'));
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(2);
    expect(stdout).toMatch(/^fault +configuration .*traget.*target/m);
  });
});
