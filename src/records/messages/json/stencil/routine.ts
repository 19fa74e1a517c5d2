// WebAssembly text that holds a record to a list of pieces, sixteen bytes at a time. Each piece moves $at past itself
// or leaves the block $misfit. A zero byte fits no piece, so one after the last record stops any runaway.
import { ADDRESS, LIMITS } from '../../../../objectives/coverage/snapshot/memory.js';
import { advance } from '../../../../objectives/wasm/text.js';
import { type Blank, type Piece, REPORTED } from './pieces.js';

/** Of an item or an integer. The fast path takes both up to here. */
const MAX_NAME_BYTES = 100;

/** Returns the number of items, or −1 for a misfit. `shift` is added to the spans of fields, and not of items. */
export type Routine = (start: number, end: number, shift: number) => number;

const AT = '(local.get $at)';
const LENGTH = `(i32.sub ${AT} (local.get $start))`;
const byteOf = (character: string): string => `(i32.const ${character.charCodeAt(0)})`;
const misfitIf = (condition: string): string => `(br_if $misfit ${condition})`;
const comesNext = (character: string): string => `(i32.eq (i32.load8_u ${AT}) ${byteOf(character)})`;

/** Not zero unless these bytes, one to four of them, stand at this distance from $at. */
function differenceFrom(text: string, offset = 0): string {
  const word = Buffer.from(text.padEnd(4, '\0'), 'latin1').readInt32LE();
  const difference = `(i32.xor (i32.load offset=${offset} ${AT}) (i32.const ${word}))`;
  return text.length === 4 ? difference : `(i32.and ${difference} (i32.const ${2 ** (8 * text.length) - 1}))`;
}

function fixed(text: string): string {
  const checks = [];
  for (let at = 0; at < text.length; at += 4) checks.push(misfitIf(differenceFrom(text.slice(at, at + 4), at)));
  return `${checks.join('\n')} ${advance('$at', text.length)}`;
}

/** Moves to the first byte whose lane `stops` sets, given the next sixteen in $bytes. */
const skipUntil = (stops: string): string => `
  (loop $blocks
    (local.set $bytes (v128.load ${AT}))
    (if (i32.eqz (local.tee $marks (i8x16.bitmask ${stops})))
      (then ${advance('$at', 16)} (br $blocks))))
  (local.set $at (i32.add ${AT} (i32.ctz (local.get $marks))))`;

const lanes = (operation: string, constant: string): string =>
  `(i8x16.${operation} (local.get $bytes) (local.get ${constant}))`;

// As signed bytes, all that are not ASCII lie below the space.
const TEXT = skipUntil(
  `(v128.or (v128.or ${lanes('eq', '$quotes')} ${lanes('eq', '$backslashes')}) ${lanes('lt_s', '$spaces')})`,
);

const DIGITS = `
  ${misfitIf(`(i32.gt_u (i32.sub (i32.load8_u ${AT}) ${byteOf('0')}) (i32.const 9))`)}
  ${skipUntil(`(v128.or ${lanes('lt_s', '$zeros')} ${lanes('gt_s', '$nines')})`)}`;

const WHOLE_PART = `(if ${comesNext('0')} (then ${advance('$at', 1)}) (else ${DIGITS}))`;

const HAS_NAME_LENGTH = misfitIf(`(i32.ge_u (i32.sub ${LENGTH} (i32.const 1)) (i32.const ${MAX_NAME_BYTES}))`);

const skipIfNext = (text: string, then: string): string =>
  `(if (i32.eqz ${differenceFrom(text)}) (then ${advance('$at', text.length)} ${then}))`;

const BLANKS: Record<Blank, string> = {
  text: TEXT,
  integer: `${WHOLE_PART} ${HAS_NAME_LENGTH}`,
  number: `${skipIfNext('-', '')} ${WHOLE_PART} ${skipIfNext('.', DIGITS)}`,
  word: `(block $word ${skipIfNext('true', '(br $word)')} ${skipIfNext('null', '(br $word)')} ${fixed('false')})`,
};

/** Runs `code`, and writes the span that it has passed to an address. */
const spanned = (code: string, address: string, offset: number, shift = '(i32.const 0)'): string => `
  (local.set $start ${AT})
  ${code}
  (i32.store offset=${offset} ${address} (i32.add (local.get $start) ${shift}))
  (i32.store offset=${offset + 4} ${address} (i32.add ${AT} ${shift}))`;

function list(kind: 'text' | 'integer', separator: string): string {
  const [quote, item] = kind === 'text' ? ['"', `${TEXT} ${HAS_NAME_LENGTH}`] : ['', BLANKS.integer];
  const goOn = `${misfitIf(`(i32.eq (local.get $spanBytes) (i32.const ${8 * LIMITS.items}))`)} (br $items)`;
  return `
    ${fixed(quote)}
    (loop $items
      ${spanned(item, '(local.get $spanBytes)', ADDRESS.lentSpans)}
      ${advance('$spanBytes', 8)}
      ${skipIfNext(quote + separator + quote, goOn)})
    ${fixed(quote)}`;
}

function codeOf(piece: Piece): string {
  if ('fixed' in piece) return fixed(piece.fixed);
  if ('list' in piece) return list(piece.list, piece.separator);
  const report = REPORTED.findIndex((part) => part === piece.part);
  const code = BLANKS[piece.blank];
  return report < 0 ? code : spanned(code, '(i32.const 0)', ADDRESS.fieldSpans + 8 * report, '(local.get $shift)');
}

const CONSTANTS = Object.entries({ $quotes: '"', $backslashes: '\\', $spaces: ' ', $zeros: '0', $nines: '9' });

/** A record's own bytes enter the text only as numbers. */
export const routineFor = (pieces: readonly Piece[]): string => `
  (func (export "fit") (param $at i32) (param $end i32) (param $shift i32) (result i32)
    (local $start i32) (local $marks i32) (local $spanBytes i32) (local $bytes v128)
    ${CONSTANTS.map(([name]) => `(local ${name} v128)`).join(' ')}
    ${CONSTANTS.map(([name, character]) => `(local.set ${name} (i8x16.splat ${byteOf(character)}))`).join('\n')}
    (block $misfit
      ${pieces.map(codeOf).join('\n')}
      ${misfitIf(`(i32.ne ${AT} (local.get $end))`)}
      (return (i32.shr_u (local.get $spanBytes) (i32.const 3))))
    (i32.const -1))`;
