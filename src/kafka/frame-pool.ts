// A backlog comes in responses of megabytes. Fresh memory for each costs page faults, and keeps the collector busy.

const LEAST_POOLED_BYTES = 2 ** 19;
const MOST_FREE = 4;

const pooled = new WeakSet<ArrayBufferLike>();
/** Weak, so that a member that has caught up gives the memory back. */
let free: WeakRef<ArrayBufferLike>[] = [];

/** Room for a response. It may hold an earlier one's bytes. */
export function allocateFrame(size: number): Buffer {
  if (size < LEAST_POOLED_BYTES) return Buffer.allocUnsafe(size);
  const fitting = free.find((one) => (one.deref()?.byteLength ?? 0) >= size);
  free = free.filter((one) => one !== fitting && one.deref());
  // Rounded up, since the next will be about as large.
  const memory =
    fitting?.deref() ?? Buffer.allocUnsafeSlow(size + LEAST_POOLED_BYTES - (size % LEAST_POOLED_BYTES)).buffer;
  pooled.add(memory);
  return Buffer.from(memory, 0, size);
}

/** Counts who still reads a response. A holder that never lets go only leaves the memory to the collector. */
export class FrameHolders {
  private count = 0;

  constructor(private readonly frame: Buffer) {}

  /** Returns the way to let go. Once all have, the next response may overwrite this one, so nobody may come later. */
  hold(): () => void {
    let isHeld = true;
    this.count++;
    return () => {
      const isLast = isHeld && --this.count === 0;
      isHeld = false;
      const memory = this.frame.buffer;
      if (isLast && pooled.delete(memory)) free = [new WeakRef(memory), ...free].slice(0, MOST_FREE);
    };
  }
}
