import { withRoom } from '../slots.js';
import type { ItemMasks } from './item-masks.js';

/** Enough for any count. */
const PLANES = 32;
/** The most that four planes count. */
const CHUNK = 15;

/**
 * How many of one element's items each set lacks, as binary numbers standing side by side: plane k of a word holds bit
 * k of the counts of its 32 sets. A few operations then add an item to 32 counts, or compare them all with a number.
 */
export class LackCounts {
  private planes = new Int32Array(0);
  /** By word: the element whose counts its planes hold. */
  private countedFor = new Float64Array(0);
  private element = 0;
  private items: Int32Array = new Int32Array(0);
  private itemCount = 0;
  private planeCount = 0;

  constructor(private readonly masks: ItemMasks) {}

  /** Words are counted when they are first asked about, so no set may change in between. */
  open(items: Int32Array, count: number): void {
    this.element++;
    this.items = items;
    this.itemCount = count;
    this.planeCount = 32 - Math.clz32(count);
  }

  /** Whether any set from `first` up to `end` lacks at least `least` of the items. */
  anyLacks(first: number, end: number, least: number): boolean {
    if (least > this.itemCount) return false;
    const { planeCount } = this;
    for (let set = first; set < end; set = (set | 31) + 1) {
      const word = set >> 5;
      if (word >= this.masks.words) return true;
      if (this.countedFor[word] !== this.element) this.count(word);
      // From the lowest bit up, the sets whose count is at least `least` in the bits so far.
      let enough = -1;
      for (let bit = 0; bit < planeCount; bit++) {
        const plane = this.planes[word * PLANES + bit]!;
        enough = (enough & plane) | ((enough | plane) & (((least >> bit) & 1) - 1));
      }
      const asked = end - set >= 32 ? -1 : ~(-1 << (end - set));
      if (((enough >>> set) & asked) !== 0) return true;
    }
    return false;
  }

  /** Writes how many items each of `sets[0 … count)` lacks. It counts afresh, so the sets may have changed. */
  read(sets: Int32Array, count: number, lacks: Float64Array): void {
    this.element++;
    for (let at = 0; at < count;) {
      const word = sets[at]! >> 5;
      if (this.countedFor[word] !== this.element) this.count(word);
      const { planes, planeCount } = this;
      const base = word * PLANES;
      const [ones, twos, fours, eights] = [planes[base]!, planes[base + 1]!, planes[base + 2]!, planes[base + 3]!];
      for (let set; at < count && (set = sets[at]!) >> 5 === word; at++) {
        let lack = ((ones >> set) & 1) + 2 * ((twos >> set) & 1) + 4 * ((fours >> set) & 1) + 8 * ((eights >> set) & 1);
        for (let bit = 4; bit < planeCount; bit++) lack |= ((planes[base + bit]! >> set) & 1) << bit;
        lacks[set] = lack;
      }
    }
  }

  private count(word: number): void {
    this.masks.makeRoomFor(word << 5);
    this.planes = withRoom(this.planes, (word + 1) * PLANES);
    this.countedFor = withRoom(this.countedFor, word + 1);
    const { items, itemCount, planes } = this;
    const { bits, words } = this.masks;
    const base = word * PLANES;
    this.countedFor[word] = this.element;
    for (let from = 0; from === 0 || from < itemCount; from += CHUNK) {
      let ones = 0;
      let twos = 0;
      let fours = 0;
      let eights = 0;
      for (let at = from, to = Math.min(itemCount, from + CHUNK); at < to; at++) {
        const lacking = ~bits[items[at]! * words + word]!;
        const intoTwos = ones & lacking;
        const intoFours = twos & intoTwos;
        eights |= fours & intoFours;
        fours ^= intoFours;
        twos ^= intoTwos;
        ones ^= lacking;
      }
      if (from > 0) {
        this.addChunk(base, ones, twos, fours, eights);
        continue;
      }
      planes[base] = ones;
      planes[base + 1] = twos;
      planes[base + 2] = fours;
      planes[base + 3] = eights;
      for (let bit = 4; bit < this.planeCount; bit++) planes[base + bit] = 0;
    }
  }

  private addChunk(base: number, ones: number, twos: number, fours: number, eights: number): void {
    const { planes } = this;
    for (let at = base, carry = 0; at < base + this.planeCount; at++) {
      const held = planes[at]!;
      planes[at] = held ^ ones ^ carry;
      carry = (held & ones) | ((held ^ ones) & carry);
      ones = twos;
      twos = fours;
      fours = eights;
      eights = 0;
    }
  }
}
