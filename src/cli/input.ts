import type { Objective } from '../core/objective.js';
import { payloadKindOf } from '../core/payload-kind.js';
import { FieldMapping } from '../records/fields/mapping.js';
import { ElementFile, RepeatsFound, type FileResult } from '../records/files/element-file.js';
import { hasNamedFields } from '../records/files/formats.js';
import type { Layout, ReadHandlers } from '../records/files/index.js';
import type { FileFields } from '../records/files/options.js';
import { withRereadable, type Source } from '../records/files/source.js';
import type { ScreenOf } from '../records/messages/element-bytes.js';
import type { InputOptions } from '../records/messages/options.js';
import { fieldsFromFlags, type InputFlags } from './flags/input.js';
import type { Progress } from './progress.js';
import { amount, counted } from './summary.js';

const MAX_SKIPS_SHOWN = 5;

export type Take = ReadHandlers['element'];

/** Elements that can be read from the start, once or again. */
export interface Input {
  pass(take: Take, screenOf?: ScreenOf): Promise<void>;
  /** What the last pass read: its valid records, and the elements that they make. */
  readonly description: { name: string; records: number; elements: number; layout: Pick<Layout, 'parts' | 'items'> };
  /** Bad records in one pass. */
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

export interface FileSettings {
  readonly objective: Objective;
  readonly input?: InputOptions;
  /** The problem's own, which for an objective of items is the most that a matrix's cell may be. */
  readonly within?: number | string;
  /** Likewise the least that a cell may be. */
  readonly minSimilarity?: number;
}

/** A file as the flags describe it, with the fields of a configuration where the flags name none. */
export class FileInput implements Input {
  skips = new Skips();
  result: FileResult | undefined;
  /** How much of the file has been read, if its size is known. */
  share: number | undefined;
  /** Awaited after each chunk, which lets a slow consumer hold the reading back. */
  drain: (() => Promise<void>) | undefined;
  /** Is shown every record of the first pass, so no screen may turn one down unread. */
  watcher: Required<Pick<ReadHandlers, 'element' | 'invalid'>> | undefined;
  private passes = 0;

  private constructor(
    readonly file: ElementFile,
    private readonly flags: InputFlags,
    private readonly progress: Progress,
  ) {}

  static async open(
    source: Source,
    flags: InputFlags,
    progress: Progress,
    { objective, input, within, minSimilarity }: FileSettings,
  ): Promise<FileInput> {
    const side = { encoding: flags.encoding, decimal: flags.decimal, note: (text: string) => progress.note(text) };
    const file = new ElementFile(source, {
      ...flags,
      objective,
      fields: fieldsFromFlags(flags, configuredFields(objective, flags, input)),
      limits: input?.limits,
      within: payloadKindOf(objective) === 'items' && within !== undefined ? Number(within) : undefined,
      minSimilarity: payloadKindOf(objective) === 'items' ? minSimilarity : undefined,
      weights:
        flags.weights === undefined
          ? undefined
          : await (await import('../records/files/side/weights.js')).readWeights(flags.weights, side),
      usualRule: input?.mode === 'table' || input?.window !== undefined ? 'last' : undefined,
    });
    return new FileInput(file, flags, progress);
  }

  get description(): Input['description'] {
    return { name: this.file.source.name, ...this.result! };
  }

  /** Runs `use`, and from its start again if its first pass finds that the records are not the elements. */
  async read<Result>(use: () => Promise<Result>, { rendersRecords }: { rendersRecords: boolean }): Promise<Result> {
    const { file } = this;
    const attempt = (): Promise<Result> =>
      file.holds && rendersRecords ? withRereadable(file.source, (source) => ((file.source = source), use())) : use();
    return attempt().catch((error: unknown) =>
      error instanceof RepeatsFound ? attempt() : Promise.reject(error as Error),
    );
  }

  async pass(element: Take, screenOf?: ScreenOf): Promise<void> {
    const { progress, drain } = this;
    const { name, size } = this.file.source;
    const label = this.passes === 0 ? `reading ${name}` : `reading ${name}, pass ${this.passes + 1}`;
    const skips = new Skips();
    // What a reader assumed is void if the file has to be read in another way, so it waits for the pass to end.
    let waiting: string[] | undefined = drain ? undefined : [];
    const pace = async (bytes: number): Promise<void> => {
      this.share = size ? bytes / size : undefined;
      if (drain) await drain();
      else progress.show(`${label}: ${(bytes / 1e6).toFixed(1)} MB`, this.share);
    };
    const watcher = this.passes === 0 ? this.watcher : undefined;
    const watched: Take = (...record) => {
      element(...record);
      watcher!.element(...record);
    };
    const skip: ReadHandlers['invalid'] = (...fault) => {
      skips.add(fault[0]);
      watcher?.invalid(...fault);
    };
    try {
      this.result = await this.file.pass({
        element: watcher ? watched : element,
        screenOf: watcher ? undefined : screenOf,
        invalid: this.flags.skipInvalid ? skip : undefined,
        advice: '--skip-invalid leaves such records out',
        note: (text) => (waiting ? waiting.push(text) : progress.note(text)),
        pace,
      });
      if (this.passes++ === 0) this.skips = skips;
    } catch (error) {
      if (error instanceof RepeatsFound) waiting = undefined;
      throw error;
    } finally {
      for (const text of waiting ?? []) progress.note(text);
      waiting = undefined;
    }
  }
}
