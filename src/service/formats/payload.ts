import { parseJson } from './avro.js';

const MAX_REMEMBERED_CHARACTERS = 4_000_000;

/**
 * What a member writes it often reads back a moment later: the solver a candidate, the follower a stored element.
 * Remembering the payload spares a parse, and lets the engine and the replica share one copy.
 */
const written = new Map<string, unknown>();
let characters = 0;

export function writePayload(payload: unknown): string {
  const text = JSON.stringify(payload);
  // Most of what is left by now was read by other members.
  if (characters > MAX_REMEMBERED_CHARACTERS) {
    written.clear();
    characters = 0;
  }
  written.set(text, payload);
  characters += text.length;
  return text;
}

/** Throws a FormatError. */
export function readPayload(text: string): unknown {
  const payload = written.get(text);
  if (payload === undefined) return parseJson(text, 'its payload');
  written.delete(text);
  characters -= text.length;
  return payload;
}
