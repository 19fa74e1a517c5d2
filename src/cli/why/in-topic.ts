// The service forgets what it turns down, so an id that it does not store is looked up in the input.
import type { Element } from '../../core/element.js';
import { refusedIdOf } from '../../records/fields/refused-id.js';
import { describeMismatch } from '../../records/fields/where.js';
import { type Decoded, type DecoderOptions, MessageDecoder } from '../../records/messages/message-decoder.js';
import { Registry } from '../../records/messages/registry/client.js';
import type { Origin, Source } from '../../service/formats/changelog.js';
import { idIn, InputRules, undatedError } from '../../service/input-rules.js';
import { inputPasses } from '../../service/topics/input-pass.js';
import { Truncations } from '../../service/truncations.js';
import { Progress } from '../progress.js';
import type { Service } from '../solution/connect.js';
import { counted } from '../summary.js';
import { deadLetterOf } from './dead-letter.js';
import type { LeftOut } from './verdict.js';

/** What became of an id. A record that was deleted or cannot be used has no group. */
export type Sighting = { readonly group?: string } & ({ readonly element: Element } | LeftOut);

interface Version {
  readonly decoded: Decoded;
  readonly source: Source;
}

/** How the service reads its input. `origin` is where it began. */
interface Reading extends Pick<DecoderOptions, 'objective' | 'input'> {
  readonly origin: Origin | undefined;
}

const placeOf = ({ partition, offset }: Source): string => `partition ${partition}, offset ${offset}`;

/** The latest record of each element with this id. Outside a table, a bad record takes the place of no good one. */
async function latestVersions(service: Service, { objective, input }: Reading, id: string, truncations: Truncations) {
  const { config, log, logger } = service;
  const rules = new InputRules(config.input);
  const registry = config.schemaRegistry && new Registry(config.schemaRegistry);
  const decoder = new MessageDecoder({ objective, input, registry });
  const progress = new Progress();
  const latest = new Map<string, Version>();
  let count = 0;
  const read = await inputPasses(log, config.input.topic, logger);
  await read(async (batch) => {
    const { records } = batch;
    for (; records.next(); count++) {
      let decoded = decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = decoder.decode(records)) await decoded.load();
      if (decoded.kind === 'truncate') truncations.add(rules.sourceOf(batch, decoder));
      const filtered = decoded.kind === 'turned-down' ? decoded.filtered : undefined;
      const found =
        idIn(decoded) ?? filtered?.id ?? (decoded.kind === 'error' && !rules.isTable && refusedIdOf(decoded.error));
      if (found !== id) continue;
      if (decoded.kind === 'element' && !rules.canDate(records.timestamp))
        decoded = { kind: 'error', error: undatedError(records.timestamp) };
      const key = rules.keyOf(decoded.kind === 'element' ? decoded.group : '', id);
      const [source, former] = [rules.sourceOf(batch, decoder), latest.get(key)];
      if (!former || rules.isLater(source, former.source)) latest.set(key, { decoded, source });
    }
    progress.show(`reading ${config.input.topic}: ${counted(count, 'record')}`);
  }).finally(() => {
    progress.clear();
    registry?.close();
  });
  const versions = [...latest.values()];
  const usable = versions.filter(({ decoded }) => decoded.kind === 'element');
  return usable.length > 0 ? usable : versions;
}

/** One for each group that has the id. */
export async function findInTopic(service: Service, reading: Reading, id: string): Promise<Sighting[]> {
  const { input } = service.config;
  const truncations = new Truncations();
  const sightingOf = async ({ decoded, source }: Version): Promise<Sighting> => {
    const [place, time] = [placeOf(source), new Date(source.timestamp).toISOString()];
    const end = new InputRules(input).endOf(source, truncations, Date.now());
    if ('filtered' in decoded && decoded.filtered && end !== 'deleted')
      return { state: 'filtered', reason: `${describeMismatch(decoded.filtered)} (${place})` };
    if (decoded.kind === 'delete') return { state: 'absent', reason: `it was deleted at ${time} (${place})` };
    if (end === 'deleted') return { state: 'absent', reason: `it was deleted by a truncate after ${place}` };
    const group = decoded.kind === 'element' ? decoded.group : undefined;
    const filtered = (rule: string): Sighting => ({
      group,
      state: 'filtered',
      reason: `its last record, of ${time}, is ${rule} (${place})`,
    });
    // One with no usable timestamp passes for expired, but is a dead letter.
    if (end === 'expired' && source.timestamp >= 0) return filtered(`outside input.window, which is ${input.window}`);
    if (source.offset < (reading.origin?.offsets[source.partition] ?? 0)) return filtered('before input.startFrom');
    if (decoded.kind === 'error')
      return { state: 'unusable', reason: `${decoded.error.message} (${place})`, code: decoded.error.code };
    const { element } = decoded as Decoded & { kind: 'element' };
    // A record that reads well may still be one too many for its solver.
    const letter = await deadLetterOf(service, source);
    return letter ? { group, ...letter, reason: `${letter.reason} (${place})` } : { group, element };
  };
  const sightings = [];
  for (const version of await latestVersions(service, reading, id, truncations))
    sightings.push(await sightingOf(version));
  return sightings;
}
