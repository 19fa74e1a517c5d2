import { PARTS } from '../../../fields/field-tree.js';

/** Where a scan found the value of a field that holds these parts. */
export interface FoundField {
  readonly parts: number;
  readonly start: number;
  readonly end: number;
}

/** `text` is plain ASCII between quotes, `integer` has no sign, `number` no exponent, and a `word` is true, false or null. */
export type Blank = 'text' | 'integer' | 'number' | 'word';

/** The parts whose place a stencil reports. */
export const REPORTED = [PARTS.ID, PARTS.WEIGHT, PARTS.GROUP] as const;

/** What records that are laid out alike have at one place. Fixed bytes are in Latin-1. */
export type Piece =
  | { readonly fixed: string }
  | { readonly blank: Blank; readonly part?: number }
  | { readonly list: 'text' | 'integer'; readonly separator: string };

/** In valid JSON, from outside a string on: a key with its colon, or a value that is no container. */
const TOKEN = /"(?:[^"\\]|\\.)*"(?:[ \t\r\n]*:)?|-?\d[\d.eE+-]*|true|false|null/g;
/** Up to the start of the second item. */
const LIST_OPENING = /^\[(?:(")[^"\\]+"|\d+)(, ?)/;

const quoted = (piece: Piece): Piece[] => [{ fixed: '"' }, piece, { fixed: '"' }];

/** Any value will do in a field that nothing reads. */
function unmappedPieces(json: string): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (const { 0: token, index } of json.matchAll(TOKEN)) {
    if (token.endsWith(':')) continue;
    pieces.push({ fixed: json.slice(at, index) });
    if (token.startsWith('"')) pieces.push(...quoted({ blank: 'text' }));
    else pieces.push({ blank: /^[a-z]/.test(token) ? 'word' : 'number' });
    at = index + token.length;
  }
  return [...pieces, { fixed: json.slice(at) }];
}

function fieldPieces(part: number, json: string): Piece[] | undefined {
  if (part === PARTS.PAYLOAD) {
    const [, quote, separator] = LIST_OPENING.exec(json) ?? [];
    return separator ? [{ fixed: '[' }, { list: quote ? 'text' : 'integer', separator }, { fixed: ']' }] : undefined;
  }
  if (part === PARTS.WEIGHT) return /^\d/.test(json) ? [{ blank: 'number', part }] : undefined;
  if (part === PARTS.ID || part === PARTS.GROUP)
    return json.startsWith('"') ? quoted({ blank: 'text', part }) : [{ blank: 'integer', part }];
  // The mark of an envelope means what it does only as it stands, and a condition's value has been checked only so.
  return [{ fixed: json }];
}

function joinFixed(pieces: readonly Piece[]): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (last && 'fixed' in last && 'fixed' in piece) joined[joined.length - 1] = { fixed: last.fixed + piece.fixed };
    else joined.push(piece);
  }
  return joined;
}

/** Takes apart a valid record, whose fields are given in order. Undefined if one of them has no piece to fit it. */
export function piecesOf(
  bytes: Buffer,
  start: number,
  end: number,
  fields: readonly FoundField[],
): Piece[] | undefined {
  const pieces: Piece[] = [];
  let at = start;
  for (const field of fields) {
    const own = fieldPieces(field.parts, bytes.toString('latin1', field.start, field.end));
    if (!own) return undefined;
    pieces.push(...unmappedPieces(bytes.toString('latin1', at, field.start)), ...own);
    at = field.end;
  }
  return joinFixed([...pieces, ...unmappedPieces(bytes.toString('latin1', at, end))]);
}
