import { UsageError } from '../../core/errors.js';
import { RuleFields } from '../fields/rule-fields.js';
import { hasNamedFields } from './formats.js';
import { Delivery, readRecords, type ReadHandlers, type ReadResult } from './index.js';
import type { Layout, ReadOptions, Render } from './reading.js';
import { lookForRepeats, readChecked, type Ahead } from './repeats/check.js';
import { Gathering, type GatherOptions } from './repeats/gathering.js';
import type { HeldElements } from './repeats/held-elements.js';
import { beforeTransposing, transpose } from './repeats/transpose.js';
import type { Source } from './source.js';
import { renderElements } from './tables/write.js';

const ELEMENTS_BETWEEN_PAUSES = 1024;

/** A pass met ids that repeat, so what it handed on was not whole elements. The next pass will be right. */
export class RepeatsFound extends Error {}

export interface FileResult extends ReadResult {
  /** Of distinct ids. */
  readonly elements: number;
}

interface Held {
  readonly elements: HeldElements;
  readonly read: ReadResult;
  readonly layout: Layout;
  /** Undefined once the elements are no longer the file's records. */
  readonly gathering: Gathering | undefined;
}

/** A file's elements, to read once or again. They stream while each is one record, and are held otherwise. */
export class ElementFile {
  options: GatherOptions;
  private held: Held | undefined;
  /** Known once a whole pass has found that no two unlike records share an id. */
  private copies: number | undefined;
  private ahead: Ahead | undefined;

  constructor(
    public source: Source,
    options: GatherOptions,
  ) {
    this.options = { ...options, idsRepeat: options.repeats === 'merge' };
  }

  /** True if the next pass reads all of the file before it hands on an element. */
  get holds(): boolean {
    const { idsRepeat, repeats, transpose, where, usualRule } = this.options;
    return Boolean(idsRepeat || repeats || transpose || (where && usualRule));
  }

  /** Throws RepeatsFound at most once, and never after `lookAhead`. */
  async pass(handlers: ReadHandlers): Promise<FileResult> {
    const { source, options } = this;
    if (this.holds) return this.handOn((this.held ??= await this.hold(handlers)), handlers);
    const read =
      this.copies === undefined
        ? await readChecked(source, options, handlers, () => this.onRepeats(handlers))
        : { ...(await readRecords(source, options, handlers)), copies: this.copies };
    this.copies = read.copies;
    return { ...read, elements: read.records - read.copies };
  }

  /** For a reader that cannot take back what it was handed: looks for repeats in all of a file, or a pipe's start. */
  async lookAhead(): Promise<void> {
    const { source, options } = this;
    if (this.holds || options.numberRows || !hasNamedFields(options.format)) return;
    const ahead = await lookForRepeats(source, options);
    [this.copies, this.ahead] = [ahead.copies, ahead];
    if (ahead.hasRepeats) this.options = { ...options, idsRepeat: true };
  }

  private onRepeats({ note }: ReadHandlers): void {
    const fault = `${this.source.name} has unlike records with the same id`;
    const advice = 'give --repeats merge (as for a row for each pair), first or last, or save it to a file';
    if (this.ahead && !this.ahead.hasOnlyPairs) {
      if (!this.options.usualRule) note?.(`${fault}, and each goes on as it is; to make them one, ${advice}`);
      return;
    }
    if (this.ahead || this.source.canRewind === false)
      throw new UsageError(`${fault}, and is too long to be read again; ${advice}`);
    this.options = { ...this.options, idsRepeat: true };
    throw new RepeatsFound();
  }

  private async hold(handlers: ReadHandlers): Promise<Held> {
    const { objective, transpose: isTurned } = this.options;
    const options = isTurned
      ? { ...this.options, objective: beforeTransposing(objective), weights: undefined }
      : this.options;
    if (isTurned && RuleFields.of(options.rules))
      throw new UsageError('with --transpose the elements are columns, which have no fields for a rule to read');
    const gathering = new Gathering(options, (text) => handlers.note?.(text));
    const read = await readRecords(this.source, options, {
      ...handlers,
      screenOf: undefined,
      element: (record, _, place) => gathering.add(record, place!.line, place!.layout),
      filtered(id, mismatch) {
        gathering.withdraw(id);
        handlers.filtered?.(id, mismatch);
      },
    });
    if (!isTurned) return { elements: gathering.held, read, layout: { ...read.layout, isPlainJson: false }, gathering };
    const [elements, layout] = transpose(gathering.held, { ...read.layout, isPlainJson: false }, objective);
    return { elements, read, layout, gathering: undefined };
  }

  private async handOn({ elements, read, layout, gathering }: Held, handlers: ReadHandlers): Promise<FileResult> {
    const options: ReadOptions = {
      ...this.options,
      where: undefined,
      rules: undefined,
      weights: gathering ? undefined : (this.options.weights ?? layout.columnWeights),
    };
    const delivery = new Delivery(this.source.name, options, handlers, layout);
    for (let index = 0; index < elements.size; index++) {
      if (gathering?.isWithdrawn(index)) continue;
      const record = () => ({ group: elements.groupOf(index), element: elements.elementAt(index) });
      layout.fields = () => gathering?.fields[index];
      delivery.take(elements.lines[index]!, record, gathering && (() => String(index)));
      if (index % ELEMENTS_BETWEEN_PAUSES === 0)
        await handlers.pace?.(((this.source.size ?? 0) * index) / elements.size);
    }
    const result = delivery.end(gathering ? this.renderRecords(gathering, handlers) : renderElements(delivery));
    return { ...result, records: read.records, elements: result.records };
  }

  /** Holding every record's text would take more room than the elements do, so the file is read again. */
  private renderRecords(gathering: Gathering, { note }: ReadHandlers): Render {
    return async (indices, path) => {
      const chosen = new Set(indices.map(Number));
      const texts: string[] = [];
      let count = 0;
      const { render } = await readRecords(this.source, this.options, {
        note,
        invalid: () => undefined,
        element({ group, element }, original) {
          const index = gathering.held.find(group, element.id) ?? -1;
          if (chosen.has(index) && gathering.isPartOf(index, count)) texts.push(original());
          count++;
        },
      });
      return render(texts, path);
    };
  }
}
