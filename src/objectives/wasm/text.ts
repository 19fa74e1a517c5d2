// Pieces of WebAssembly text.

export const advance = (pointer: string, bytes: number): string =>
  `(local.set ${pointer} (i32.add (local.get ${pointer}) (i32.const ${bytes})))`;

export const load = (pointer: string, index: number): string =>
  `(v128.load offset=${16 * index} (local.get ${pointer}))`;

export const addProducts = (sum: string, left: string, right: string): string =>
  `(local.set ${sum} (i32x4.add (local.get ${sum}) (i32x4.dot_i16x8_s ${left} ${right})))`;

/** The text for each index below `count`: an unrolled loop. */
export const unroll = (count: number, text: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => text(index)).join('\n');

/** Takes one from a counter, and goes back to the label while that is above 0. */
export const repeatWhile = (label: string, counter: string): string =>
  `(br_if ${label} (local.tee ${counter} (i32.sub (local.get ${counter}) (i32.const 1))))`;
