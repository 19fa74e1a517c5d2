import { ElementFile, RepeatsFound, type FileResult } from '../records/files/element-file.js';
import type { Layout, ReadHandlers } from '../records/files/index.js';
import { withRereadable, type Source } from '../records/files/source.js';
import type { ScreenOf } from '../records/messages/element-bytes.js';
import type { InputFlags } from './flags/input.js';
import { type FileSettings, readOptionsOf } from './flags/reading.js';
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

/** A file as the flags describe it, with the fields of a configuration where the flags name none. */
export class FileInput implements Input {
  skips = new Skips();
  result: FileResult | undefined;
  /** How much of the file has been read, if its size is known. */
  share: number | undefined;
  /** Awaited after each chunk, which lets a slow consumer hold the reading back. */
  drain: (() => Promise<void>) | undefined;
  /** Is shown every record of the first pass, so no screen may turn one down unread. */
  watcher: Required<Pick<ReadHandlers, 'element' | 'invalid' | 'filtered'>> | undefined;
  private passes = 0;

  private constructor(
    readonly file: ElementFile,
    private readonly flags: InputFlags,
    private readonly progress: Progress,
  ) {}

  static async open(source: Source, flags: InputFlags, progress: Progress, settings: FileSettings): Promise<FileInput> {
    const { input } = settings;
    const side = { encoding: flags.encoding, decimal: flags.decimal, note: (text: string) => progress.note(text) };
    const file = new ElementFile(source, {
      ...readOptionsOf(flags, settings),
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
        filtered: watcher?.filtered,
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
