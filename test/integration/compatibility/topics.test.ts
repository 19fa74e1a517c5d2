import { COMPATIBILITY, SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { describe, expect, inject } from 'vitest';
import { RUNS } from '../../compatibility/release/fixtures.js';
import { committedInput, plant } from '../../compatibility/release/plant.js';
import { brokenPromises } from '../../compatibility/surface/lines.js';
import { describeMember } from '../../compatibility/surface/member.js';
import { readTopic } from '../../support/checker.js';
import { it } from '../../support/service.js';

describe.concurrent.each(RUNS)('on the topics of $title', ({ release, run }) => {
  it("today's command serves the same routes and metrics, and goes on", async ({ createApp }) => {
    const host = inject('registryUrl');
    const settings = { ...run.settings, schemaRegistry: run.avro ? { url: host } : undefined };
    const app = await createApp(settings, { partitions: run.topics.input.partitions });
    const { id: applicationId, log, topics } = app;

    // The registry then refuses a schema of solutions that the release's subscribers could not read.
    const schema = { type: SchemaType.AVRO, schema: JSON.stringify(release.schemas.solution) } as const;
    const subject = { subject: `${topics.solutions}-value`, compatibility: COMPATIBILITY.FULL };
    const schemaId = run.avro ? (await new SchemaRegistry({ host }).register(schema, subject)).id : undefined;
    await plant(release, run, { log, applicationId, topics, schemaId });
    const writer = await log.openWriter(`${applicationId}-test`);
    await writer.commit([], { group: applicationId, positions: committedInput(run, topics.input) });
    await writer.close();

    const member = await app.start();
    await app.drained();
    // The latest solution may only say that it is stable. Its lists of changes are then empty, and show no type.
    const broken = brokenPromises(run.serves, await describeMember(app, member));
    expect(broken.filter((line) => !/\.(added|removed)\[\]/.test(line))).toEqual([]);
    expect(await member.metric('streamcover_input_records_total')).toBe(0);
    expect(await member.metric('streamcover_candidates_total', { outcome: 'stored' })).toBeGreaterThan(0);

    await app.send(run.laterInput);
    const { solutions } = await app.verify();
    for (const { group, weight } of run.solutions) {
      expect(solutions.get(group)!.status).toBe('met');
      expect(solutions.get(group)!.weight).toBeLessThanOrEqual(weight);
    }
    expect(member.logs().filter(({ level }) => level !== 'info')).toEqual([]);

    if (!run.avro) return;
    const { key, value } = (await readTopic(log, topics.solutions)).at(-1)!;
    const subscriber = new SchemaRegistry({ host });
    const read = await subscriber.decode(value!, { [SchemaType.AVRO]: { readerSchema: release.schemas.solution } });
    expect({ ...read }).toMatchObject({ status: 'met', elements: solutions.get(String(key))!.elements });
  });
});
