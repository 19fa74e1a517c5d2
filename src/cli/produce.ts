import { UsageError } from '../core/errors.js';
import { FieldMapping } from '../records/fields/mapping.js';
import { rulesOfElements } from '../records/fields/rule-fields.js';
import { askedFields } from '../records/files/sieve.js';
import { openSource } from '../records/files/source.js';
import { UnderstoodInput } from './understood.js';
import { type Config, loadConfig } from './config/index.js';
import { loadObjectiveOf } from './config/problem.js';
import { EXIT } from './exit-codes.js';
import { fieldsFromFlags } from './flags/input.js';
import { FileInput } from './input.js';
import { LackingFields } from './produce/lacking.js';
import { RecordShape } from './produce/messages.js';
import type { ProduceOptions } from './produce/options.js';
import { elementParts } from './produce/parts.js';
import { sendTo } from './produce/sender.js';
import { Progress } from './progress.js';

async function sendElements(options: ProduceOptions, config: Config, progress: Progress): Promise<string> {
  if (options.numbers !== undefined) throw new UsageError('--numbers goes with --demand');
  const objective = await loadObjectiveOf(config, (text) => progress.note(text));
  const mapping = new FieldMapping(objective, config.input);
  const { within, minSimilarity } = (options.within ?? options.minSimilarity) === undefined ? config.problem : options;
  // Every row is sent, so that a later `where` can count it.
  const rules = rulesOfElements({ ...config.problem, objective });
  const sparedFields = askedFields({ where: config.input.where, rules });
  const settings = { objective, input: { ...config.input, where: undefined }, within, minSimilarity, sparedFields };
  const lacking = new LackingFields(sparedFields);
  const source = await openSource(options.file);
  const input = await FileInput.open(source, { ...options, keepsFields: true }, progress, settings);
  const shape = new RecordShape(elementParts(mapping), options.avro === true, [mapping.payload.text]);
  // JSON that already has the configured fields goes as it is.
  const isRewritten =
    options.avro ||
    options.numberRows ||
    options.weights !== undefined ||
    Object.values(fieldsFromFlags(options)).some((field) => field !== undefined);

  const report = await sendTo({ config, role: 'input', shape, options, progress }, async (sender) => {
    await input.file.lookAhead();
    input.drain = () => sender.drain(input.share);
    // Against a demand that is not read here, no site would seem to reach a point.
    const isCounted = objective.name !== 'radius' || !objective.demand!.table!.isChanging;
    const census = { isGrouped: false, holdsItems: input.file.holds };
    const understood = new UnderstoodInput(input, { objective }, progress, isCounted ? census : undefined);
    await understood.pass((record, original, place) => {
      const json = place?.layout.isPlainJson && !isRewritten ? original() : undefined;
      lacking.see(() => place?.layout.fields?.());
      sender.send(record.element.id, record, json === undefined ? place?.layout.fields?.() : undefined, json);
    });
  });
  input.skips.report(progress);
  lacking.report(progress);
  return report;
}

export async function produce(options: ProduceOptions): Promise<number> {
  const config = await loadConfig(options.config);
  if (options.groupBy !== undefined && config.input.groupBy === undefined) {
    throw new UsageError('--group-by needs input.groupBy in the configuration, which names the field to send it in');
  }
  const send = options.demand ? (await import('./produce/demand.js')).sendDemand : sendElements;
  process.stdout.write(`${await send(options, config, new Progress())}\n`);
  return EXIT.ok;
}
