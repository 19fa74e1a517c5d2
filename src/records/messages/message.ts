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
  /** The last header with this key, without the copying that `record` does. */
  header?(key: Buffer): Buffer | null | undefined;
}

export function findHeader(message: MessageSpan, key: Buffer): Buffer | null | undefined {
  if (message.headerCount === 0) return undefined;
  if (message.header) return message.header(key);
  const name = key.toString();
  return message.record().headers.findLast((header) => header.key === name)?.value;
}
