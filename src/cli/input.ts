import type { Objective } from '../core/objective.js';
import type { ScreenOf } from '../records/messages/element-bytes.js';
import { hasNamedFields } from '../records/files/formats.js';
import { readRecords, type ReadHandlers, type ReadOptions, type ReadResult } from '../records/files/index.js';
import type { FileFields } from '../records/files/options.js';
import type { Source } from '../records/files/source.js';
import { FieldMapping } from '../records/fields/mapping.js';
import type { InputOptions } from '../records/messages/options.js';
import { fieldsFromFlags, type InputFlags } from './flags/input.js';
import type { Progress } from './progress.js';
import { amount, counted } from './summary.js';

const MAX_SKIPS_SHOWN = 5;

/** Elements that can be read from the start, once or again. */
export interface Input {
  pass(take: ReadHandlers['element'], screenOf?: ScreenOf): Promise<void>;
  /** Valid records in the last pass. */
  readonly records: number;
  /** Bad records in the last pass. */
  readonly skips: Skips;
}

export class Skips {
  count = 0;
  private readonly first: string[] = [];

  add(message: string): void {
    if (this.count++ < MAX_SKIPS_SHOWN) this.first.push(message);
  }

  report(progress: Progress): void {
    if (this.count === 0) return;
    const more = this.count > MAX_SKIPS_SHOWN ? [`and ${amount(this.count - MAX_SKIPS_SHOWN)} more`] : [];
    progress.say([`skipped ${counted(this.count, 'invalid record')}:`, ...this.first, ...more].join('\n  '));
  }
}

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

/** A file as the flags describe it, with the fields of a configuration where the flags name none. */
export class FileInput implements Input {
  skips = new Skips();
  result: ReadResult | undefined;
  /** How much of the file has been read, if its size is known. */
  share: number | undefined;
  private readonly options: ReadOptions;
  private readonly notes = new Set<string>();
  private passes = 0;

  constructor(
    private readonly source: Source,
    private readonly flags: InputFlags,
    private readonly progress: Progress,
    { objective, input }: { objective: Objective; input?: InputOptions },
  ) {
    const fields = fieldsFromFlags(flags, configuredFields(objective, flags, input));
    this.options = { ...flags, objective, fields, limits: input?.limits };
  }

  get records(): number {
    return this.result?.records ?? 0;
  }

  /** `drain` is awaited after each chunk, which lets a slow consumer hold the reading back. */
  async pass(element: ReadHandlers['element'], screenOf?: ScreenOf, drain?: () => Promise<void>): Promise<void> {
    const { source, progress } = this;
    const label = this.passes++ === 0 ? `reading ${source.name}` : `reading ${source.name}, pass ${this.passes}`;
    const skips = (this.skips = new Skips());
    const pace = async (bytes: number): Promise<void> => {
      this.share = source.size ? bytes / source.size : undefined;
      if (drain) await drain();
      else progress.show(`${label}: ${(bytes / 1e6).toFixed(1)} MB`, this.share);
    };
    this.result = await readRecords(source, this.options, {
      element,
      screenOf,
      invalid: this.flags.skipInvalid ? (message) => skips.add(message) : undefined,
      note: (text) => this.note(text),
      pace,
    });
  }

  private note(text: string): void {
    if (!this.notes.has(text)) this.progress.say(`note: ${text}`);
    this.notes.add(text);
  }
}
