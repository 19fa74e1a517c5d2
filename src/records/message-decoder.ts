import type { Element } from '../core/element.js';
import { RecordError } from '../core/errors.js';
import type { Objective } from '../core/objective.js';
import type { ScreenOf } from './json/fast-path.js';
import { parseJson } from './json/parse.js';
import { RECORD_LIMITS, type RecordLimits } from './limits.js';
import { FieldMapping, type MappingOptions } from './mapping.js';
import type { SchemaSource } from './registry/client.js';

export interface MessageHeader {
  readonly key: string;
  readonly value: Buffer | null;
}

/** Where a message lies in a buffer. A length of −1 means null. A RecordCursor is one. */
export interface MessageSpan {
  readonly bytes: Buffer;
  readonly keyStart: number;
  readonly keyLength: number;
  readonly valueStart: number;
  readonly valueLength: number;
  readonly headerCount: number;
  record(): { readonly headers: readonly MessageHeader[] };
}

export type Decoded =
  | { readonly kind: 'turned-down' }
  | { readonly kind: 'element'; readonly group: string; readonly element: Element }
  | { readonly kind: 'error'; readonly error: RecordError }
  /** Await `load`, then decode the same message again. `load` throws the registry's errors, and can be retried. */
  | { readonly kind: 'needs-schema'; readonly load: () => Promise<void> };

export interface DecoderOptions {
  readonly objective: Objective;
  readonly input: MappingOptions & { readonly idFromKey?: boolean; readonly limits?: RecordLimits };
  readonly registry?: SchemaSource;
  /** Without it no element is turned down. */
  readonly screenOf?: ScreenOf;
}

const TURNED_DOWN: Decoded = { kind: 'turned-down' };

/** Reads users' messages, and asks each group's screen whether the element might be stored. */
export class MessageDecoder {
  private readonly mapping: FieldMapping;

  constructor(private readonly options: DecoderOptions) {
    this.mapping = new FieldMapping(options.objective, options.input);
  }

  decode(message: MessageSpan): Decoded {
    try {
      if (message.valueLength < 0) throw new RecordError('null-value', 'the message has no value');
      const text = message.bytes.toString('utf8', message.valueStart, message.valueStart + message.valueLength);
      const { group, element } = this.mapping.read(
        parseJson(text, (this.options.input.limits ?? RECORD_LIMITS).maxDepth),
      );
      return this.options.screenOf?.(group)?.mayStore(element) === false
        ? TURNED_DOWN
        : { kind: 'element', group, element };
    } catch (error) {
      if (error instanceof RecordError) return { kind: 'error', error };
      throw error;
    }
  }
}
