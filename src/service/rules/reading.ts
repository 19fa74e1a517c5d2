// A goal decides which records count, and which of their fields are read. So decoders must change with it.
import type { Objective } from '../../core/objective.js';
import { type ByField, RULES } from '../../core/rules/options.js';
import { isSelf } from '../../core/sample/self.js';
import type { Fingerprint } from '../../core/state/fingerprint.js';
import { digestOf } from '../../objectives/digest.js';
import type { Fields } from '../../records/fields/field-path.js';
import { type RecordRules, RuleFields, rulesOfElements } from '../../records/fields/rule-fields.js';
import type { WhereOption } from '../../records/fields/where.js';
import type {
  Decoded,
  DecoderInput,
  MessageDecoder,
  MessageSpan,
  Position,
} from '../../records/messages/message-decoder.js';
import { whereIn } from '../goal.js';

/** How a topic's records are read under some goal. */
export interface Reading {
  /** The same for two that read every record alike, and empty for one that reads no more than an element. */
  readonly key: string;
  readonly where: WhereOption | undefined;
  readonly rules: RecordRules;
}

function readingOf(where: Reading['where'], rules: RecordRules): Reading {
  const fields = [...new Set(RuleFields.of(rules)?.all.map(({ path }) => path.text))].sort();
  const read = [where, fields, Object.keys(rules.bonus ?? {})];
  return { key: where || fields.length > 0 ? digestOf(JSON.stringify(read)) : '', where, rules };
}

export function inputReading(settings: Fingerprint, objective: Objective): Reading {
  const [atLeast, atMost, bonus] = ['atLeast', 'atMost', 'bonus'].map((rule) =>
    settings[rule] === undefined ? undefined : (JSON.parse(settings[rule]) as ByField),
  );
  const rules = rulesOfElements({ atLeast, atMost, bonus, targetPer: settings.targetPer, objective });
  return readingOf(whereIn(settings, 'input'), rules);
}

/** For `demand.topic`, or for the input where that is the demand. */
export function demandReading(settings: Fingerprint, objective: Objective): Reading {
  if (isSelf(objective)) return inputReading(settings, objective);
  return readingOf(whereIn(settings, 'demand'), { targetPer: settings.targetPer });
}

/** A topic's settings, for a decoder that goes by this reading. */
export const readUnder = ({ where, rules }: Reading, input: DecoderInput): DecoderInput => ({ ...input, where, rules });

/** True if candidates and the changelog carry whole rows under this goal. */
export const needsRows = (settings: Fingerprint): boolean => [...RULES, 'input.where'].some((key) => key in settings);

export type Decoder = Pick<MessageDecoder, 'decode' | 'positionOf' | 'rowIn'>;

/** Reads the input under the latest goal that its member knows, and marks each element with that reading. */
export class GoalDecoder implements Decoder {
  private key: string;
  private decoder: MessageDecoder;

  constructor(
    private readonly latest: { readonly reading: Reading },
    private readonly create: (reading: Reading) => MessageDecoder,
  ) {
    this.key = latest.reading.key;
    this.decoder = create(latest.reading);
  }

  decode(message: MessageSpan): Decoded {
    const { reading } = this.latest;
    if (reading.key !== this.key) [this.key, this.decoder] = [reading.key, this.create(reading)];
    const decoded = this.decoder.decode(message);
    if (decoded.kind !== 'element' || reading.key === '') return decoded;
    const element = { ...decoded.element, reading: reading.key };
    return { ...decoded, element };
  }

  positionOf(message: MessageSpan): Position | undefined {
    return this.decoder.positionOf(message);
  }

  rowIn(message: MessageSpan): Fields | undefined {
    return this.decoder.rowIn(message);
  }
}
