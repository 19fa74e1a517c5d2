// WebAssembly text that looks an element's items up, and counts those that each of 128 sets lacks. No branch depends on
// what is found, so the processor fetches all of an element's entries at once.
import { advance, unroll } from '../../wasm/text.js';
import { ADDRESS, BLOCK } from './memory.js';
import { SCATTER } from './slots.js';

/** A name is padded to whole blocks with at least one of these. No UTF-8 has it, so equal blocks mean equal names. */
export const PADDING = 0xff;
/** The bits of what `look` returns. */
export const FOUND = { wanted: 1, unknown: 2 };

export interface Routines {
  hash(start: number, length: number): number;
  /**
   * `wanted` if some set lacks at least one item, and at least the weight times its lane's least density. `itemCount` is
   * above 0. The lanes go by rising density, and those of the `laneBytes` that are left over have no bit set.
   */
  look(
    weight: number,
    spans: number,
    itemCount: number,
    laneBytes: number,
    bucketShift: number,
    slotCount: number,
  ): number;
}

const get = (name: string): string => `(local.get $${name})`;
const ZEROS = '(v128.const i32x4 0 0 0 0)';

/** What to do with each block of a name, given the text that loads it and its distance from the start. */
type BlockStep = (block: string, at: string) => string;
type NameLoop = (step: BlockStep) => string;

const lastBlock = (start: string, length: string): string =>
  `(v128.or (v128.load ${start}) (v128.load (i32.sub (i32.const ${ADDRESS.padding + BLOCK}) ${length})))`;

const LEFT = `(i32.sub ${get('length')} ${get('at')})`;
const NEXT = `(i32.add ${get('start')} ${get('at')})`;

const overAnyName: NameLoop = (step) => `
  (local.set $at (i32.const 0))
  (block $whole (loop $blocks
    (br_if $whole (i32.lt_u ${LEFT} (i32.const ${BLOCK})))
    ${step(`(v128.load ${NEXT})`, get('at'))}
    ${advance('$at', BLOCK)}
    (br $blocks)))
  ${step(lastBlock(NEXT, LEFT), get('at'))}`;

const overShortName: NameLoop = (step) => step(get('short'), '(i32.const 0)');

const mixIn = (half: number, factor: string): string => `
  (local.set $mix (i64.mul
    (i64.xor (i64.rotl ${get('mix')} (i64.const 29)) (i64x2.extract_lane ${half} ${get('block')}))
    (i64.const ${factor})))`;

const hash = (over: NameLoop): string => `
  (local.set $mix (i64.const 0))
  ${over((block) => `(local.set $block ${block}) ${mixIn(0, '0x9e3779b97f4a7c15')} ${mixIn(1, '0xc2b2ae3d27d4eb4f')}`)}
  (local.set $hash (i32.wrap_i64 (i64.shr_u ${get('mix')} (i64.const 32))))`;

const HASH_LOCALS = '(local $at i32) (local $hash i32) (local $mix i64) (local $block v128)';

const compare: BlockStep = (block, at) =>
  `(local.set $differences (v128.or ${get('differences')} (v128.xor ${block} (v128.load (i32.add ${get('name')} ${at})))))`;

/** In bytes, as `slotOf` times a block. */
const SLOT = `(i32.mul (i32.const ${BLOCK}) (i32.add (i32.const 1) (i32.wrap_i64 (i64.shr_u
  (i64.mul (i64.extend_i32_u ${get('slotCount')}) (i64.extend_i32_u (i32.mul (i32.const ${SCATTER}) (i32.xor ${get('hash')}
    (i32.load16_u offset=${ADDRESS.seeds} (i32.shl (i32.shr_u ${get('hash')} ${get('bucketShift')}) (i32.const 1)))))))
  (i64.const 32)))))`;

const SHORT_NAME = `(i32.add ${get('slot')} (i32.const ${ADDRESS.table}))`;
/** A short name ends in padding, which is below 0 as an address. Then, or in an empty slot, only padding is compared. */
const LONG_NAME = `(select
  (local.tee $name (i32.load offset=${ADDRESS.table + BLOCK - 4} ${get('slot')}))
  (i32.const ${ADDRESS.padding + BLOCK})
  (i32.gt_s ${get('name')} (i32.const 0)))`;

const find = (over: NameLoop, name: string): string => `
  ${hash(over)}
  (local.set $slot ${SLOT})
  (local.set $name ${name})
  (local.set $differences ${ZEROS})
  ${over(compare)}
  (local.set $unknown (v128.or ${get('unknown')} ${get('differences')}))
  (i32.store offset=${ADDRESS.found} ${get('item')}
    (select (i32.const 0) ${get('slot')} (v128.any_true ${get('differences')})))`;

const eachItem = (code: string): string => `
  (local.set $item (i32.const 0))
  (loop $items
    ${code}
    ${advance('$item', 4)}
    (br_if $items (i32.lt_u ${get('item')} ${get('end')})))`;

const addToPlane = (plane: number): string =>
  `(local.set $block (v128.and ${get(`plane${plane}`)} ${get('carry')}))
   (local.set $plane${plane} (v128.xor ${get(`plane${plane}`)} ${get('carry')}))
   (local.set $carry ${get('block')})`;

const bitOfEachByte = (bit: number): string => `(i8x16.splat (i32.const ${2 ** bit}))`;

const doubles = (value: number): string => `(v128.const f64x2 ${value} ${value})`;

/** Two lanes' needs, from 1 to 255, in the low bits of doubles. Weight 0 times a density of ∞ is NaN, and needs 1. */
const pairOfNeeds = (pair: number): string => `
  (f64x2.add ${doubles(2 ** 52)} (f64x2.ceil (f64x2.pmin ${doubles(255)} (f64x2.pmax ${doubles(1)}
    (f64x2.mul (f64x2.splat ${get('weight')})
      (v128.load offset=${ADDRESS.leastDensities + BLOCK * pair} (i32.shl ${get('lanes')} (i32.const 3))))))))`;

const fourNeeds = (four: number): string =>
  `(i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 ${pairOfNeeds(2 * four)} ${pairOfNeeds(2 * four + 1)})`;

/** A byte for each lane of a block. Asking for less than a guess does only lets more through. */
const NEEDS = `(i8x16.narrow_i16x8_u
  ${unroll(2, (half) => `(i16x8.narrow_i32x4_u ${fourNeeds(2 * half)} ${fourNeeds(2 * half + 1)})`)})`;

/** Plane k holds bit k of 128 counters. Each starts as far below an overflow as its lane needs, if it can hold that. */
const count = (planes: number): string => `
  (local.set $block (i8x16.sub_sat_u
    (i8x16.splat (i32.const ${2 ** planes - 1}))
    (i8x16.sub ${get('needs')} ${bitOfEachByte(0)})))
  ${unroll(planes, (bit) => `(local.set $plane${bit} (i8x16.ne (v128.and ${get('block')} ${bitOfEachByte(bit)}) ${ZEROS}))`)}
  ${eachItem(`
    (local.set $carry (v128.load offset=${ADDRESS.table} (i32.add (i32.load offset=${ADDRESS.found} ${get('item')}) ${get('column')})))
    ${unroll(planes, addToPlane)}
    (local.set $overflows (v128.or ${get('overflows')} ${get('carry')}))`)}`;

const IS_HOPELESS = `(f64.gt
  (f64.mul ${get('weight')} (f64.load offset=${ADDRESS.leastDensities} (i32.shl ${get('lanes')} (i32.const 3))))
  (f64.convert_i32_s ${get('itemCount')}))`;

export const routinesText = (): string => `
  (func (export "hash") (param $start i32) (param $length i32) (result i32) ${HASH_LOCALS}
    ${hash(overAnyName)}
    ${get('hash')})

  (func (export "look")
    (param $weight f64) (param $spans i32) (param $itemCount i32) (param $laneBytes i32) (param $bucketShift i32)
    (param $slotCount i32) (result i32)
    (local $item i32) (local $end i32) (local $start i32) (local $length i32) (local $slot i32) (local $name i32)
    (local $lanes i32) (local $column i32) (local $unknown v128) (local $short v128) (local $needs v128)
    (local $differences v128) (local $carry v128) (local $overflows v128)
    ${HASH_LOCALS} ${unroll(8, (plane) => `(local $plane${plane} v128)`)}
    (local.set $end (i32.shl ${get('itemCount')} (i32.const 2)))
    ${eachItem(`
      (local.set $start (i32.load ${get('spans')}))
      (local.set $length (i32.sub (i32.load offset=4 ${get('spans')}) ${get('start')}))
      ${advance('$spans', 8)}
      (if (i32.lt_u ${get('length')} (i32.const ${BLOCK}))
        (then (local.set $short ${lastBlock(get('start'), get('length'))}) ${find(overShortName, SHORT_NAME)})
        (else ${find(overAnyName, LONG_NAME)}))`)}
    (block $done (loop $laneBlocks
      (br_if $done (i32.or (i32.eq ${get('lanes')} ${get('laneBytes')}) ${IS_HOPELESS}))
      (local.set $needs ${NEEDS})
      ${advance('$lanes', BLOCK)}
      (local.set $column (i32.mul ${get('lanes')} (i32.add ${get('slotCount')} (i32.const 1))))
      (if (i32.lt_u ${get('itemCount')} (i32.const 16)) (then ${count(4)}) (else ${count(8)}))
      (br $laneBlocks)))
    (i32.or
      (i32.mul (v128.any_true ${get('overflows')}) (i32.const ${FOUND.wanted}))
      (i32.mul (v128.any_true ${get('unknown')}) (i32.const ${FOUND.unknown}))))`;
