import { createRequire } from 'node:module';
import type CliProgress from 'cli-progress';

/** A run that ends sooner shows nothing. */
const QUIET_MS = 500;

/** One line on stderr that rewrites itself. It is shown only on a terminal. */
export class Progress {
  private readonly startedAt = performance.now();
  private bar: CliProgress.SingleBar | undefined;
  private hasShare = false;
  readonly notes = new Set<string>();

  /** `share` runs from 0 to 1, if the end is known. */
  show(text: string, share?: number): void {
    if (!process.stderr.isTTY || performance.now() - this.startedAt < QUIET_MS) return;
    if (this.hasShare !== (share !== undefined)) this.clear();
    this.hasShare = share !== undefined;
    if (this.bar) return this.bar.update(share ?? 0, { text });
    const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
    const format = this.hasShare ? '{bar} {percentage}% {text}' : '{text}';
    // Cutting the line, rather than turning wrapping off, leaves the terminal sound after Ctrl-C.
    this.bar = new SingleBar({ format, barsize: 24, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
    this.bar.start(1, share ?? 0, { text });
  }

  /** Writes a line that stays. */
  say(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }

  /** Says once what was assumed. */
  note(text: string): void {
    if (!this.notes.has(text)) this.say(`note: ${text}`);
    this.notes.add(text);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
