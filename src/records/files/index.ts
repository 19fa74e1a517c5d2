import type { Element } from '../../core/element.js';
import { UsageError } from '../../core/errors.js';
import type { ScreenOf } from '../messages/json/fast-path.js';
import type { GroupedElement } from '../fields/mapping.js';
import { detectFormat, readFormat } from './formats.js';
import { refusing } from './lines.js';
import { AmbiguityError } from './numbers.js';
import type { FileFormat } from './options.js';
import { faultAt, type Reading, type ReadOptions, type Render } from './reading.js';
import { openSource, type Source } from './source.js';
import { openText, type TextOptions } from './text.js';

export type { ReadOptions, Render } from './reading.js';

export interface ReadHandlers extends Pick<TextOptions, 'note' | 'pace'> {
  /** `original` gives the record as it was written, during this call. A RecordError refuses the record. */
  element(record: GroupedElement, original: () => string, format: FileFormat): void;
  /** Lets JSON records that a group would turn down go by without being parsed. */
  screenOf?: ScreenOf;
  /** With this, a bad record is reported here and the read goes on. */
  invalid?(message: string): void;
}

export interface ReadResult {
  /** Valid records, those turned down included. */
  readonly records: number;
  readonly render: Render;
}

/** One streamed pass over a file. Whatever is wrong with it becomes a UsageError that names the place. */
export async function readRecords(source: Source, options: ReadOptions, handlers: ReadHandlers): Promise<ReadResult> {
  const text = await openText(source, { encoding: options.encoding, note: handlers.note, pace: handlers.pace });
  try {
    const format = options.format ?? detectFormat(text);
    let refused: string | undefined;
    const reading: Reading = {
      text,
      options: { ...options, format },
      screenOf: handlers.screenOf,
      records: 0,
      note: (note) => handlers.note?.(note),
      refuse(line, error) {
        const fault = faultAt(text, line, error.message);
        if (!handlers.invalid || error instanceof AmbiguityError) throw fault;
        refused ??= fault.message;
        handlers.invalid(fault.message);
      },
      take: (line, read, original) =>
        refusing(reading, line, () => {
          handlers.element(read(), original, format);
          reading.records++;
        }),
    };
    const render = await readFormat(reading, format);
    if (reading.records > 0) return { records: reading.records, render };
    throw new UsageError(refused ? `no record is valid: ${refused}` : `${text.name} is empty: it has no records`);
  } finally {
    text.close();
  }
}

/** All of a file's elements, in memory. */
export async function readElements(path: string, options: ReadOptions): Promise<Element[]> {
  const elements: Element[] = [];
  await readRecords(await openSource(path), options, { element: ({ element }) => void elements.push(element) });
  return elements;
}
