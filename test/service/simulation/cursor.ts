import type { Message, RecordCursor } from '../../../src/service/topics/log.js';

const EMPTY = Buffer.alloc(0);

export function cursorOver(messages: readonly (Message & { offset: number; timestamp?: number })[]): RecordCursor {
  let at = -1;
  const cursor = {
    offset: -1,
    timestamp: 0,
    bytes: EMPTY,
    keyStart: 0,
    keyLength: -1,
    valueStart: 0,
    valueLength: -1,
    headerCount: 0,
    next() {
      const message = messages[++at];
      if (!message) return false;
      const { key, value, headers, offset } = message;
      cursor.offset = offset;
      cursor.timestamp = message.timestamp ?? 0;
      cursor.bytes = Buffer.concat([key ?? EMPTY, value ?? EMPTY]);
      cursor.keyLength = key?.length ?? -1;
      cursor.valueStart = key?.length ?? 0;
      cursor.valueLength = value?.length ?? -1;
      cursor.headerCount = headers?.length ?? 0;
      return true;
    },
    record() {
      const { key, value, headers = [], offset } = messages[at]!;
      return { key, value, headers, offset, timestamp: cursor.timestamp };
    },
  };
  return cursor;
}
