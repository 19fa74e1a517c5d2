// How a file of elements is read: as the flags say, with a configuration's settings where they say nothing.
import type { Objective } from '../../core/objective.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import { FieldMapping } from '../../records/fields/mapping.js';
import { hasNamedFields } from '../../records/files/formats.js';
import type { FileFields } from '../../records/files/options.js';
import type { ReadOptions } from '../../records/files/reading.js';
import type { InputOptions } from '../../records/messages/options.js';
import { fieldsFromFlags, type InputFlags } from './input.js';
import { overFields } from './rules.js';

function configuredFields(objective: Objective, flags: InputFlags, input?: InputOptions): FileFields {
  if (!input) return {};
  const { group } = new FieldMapping(objective, input);
  if (!hasNamedFields(flags.format)) return { group: group?.text };
  return {
    id: input.fields.id,
    weight: input.fields.weight,
    payload: input.fields[objective.field],
    group: group?.text,
  };
}

export interface FileSettings extends Pick<ReadOptions, 'rules' | 'sparedFields'> {
  readonly objective: Objective;
  readonly input?: InputOptions;
  /** The problem's own, which for an objective of items is the most that a matrix's cell may be. */
  readonly within?: number | string;
  /** Likewise the least that a cell may be. */
  readonly minSimilarity?: number;
}

export function readOptionsOf(flags: InputFlags, settings: FileSettings): ReadOptions {
  const { objective, input, within, minSimilarity, rules, sparedFields } = settings;
  const takesItems = payloadKindOf(objective) === 'items';
  return {
    ...flags,
    ...{ objective, rules, sparedFields, weights: undefined, limits: input?.limits },
    fields: fieldsFromFlags(flags, configuredFields(objective, flags, input)),
    where: overFields(input?.where, flags.where),
    within: takesItems && within !== undefined ? Number(within) : undefined,
    minSimilarity: takesItems ? minSimilarity : undefined,
  };
}
