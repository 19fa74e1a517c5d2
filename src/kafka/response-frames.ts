import { allocateFrame } from './frame-pool.js';

const SIZE_BYTES = 4;

/**
 * Lets a socket read each response straight into a buffer of its size, as its `onread` option. Otherwise Node hands
 * over 64 KiB pieces, and kafkajs copies them all again.
 */
export class ResponseFrames {
  private readonly size = Buffer.alloc(SIZE_BYTES);
  private filling: Buffer = this.size;
  private filled = 0;

  /** `accepts` is shown the bytes that give a response's size, before any room is made. A frame starts with them. */
  constructor(
    private readonly accepts: (size: Buffer) => boolean,
    private readonly deliver: (frame: Buffer) => void,
  ) {}

  readonly buffer = (): Buffer => this.filling.subarray(this.filled);

  readonly callback = (bytesRead: number): boolean => {
    const { size } = this;
    this.filled += bytesRead;
    if (this.filling === size && this.filled === SIZE_BYTES) {
      if (!this.accepts(size)) {
        this.filled = 0;
        return false;
      }
      this.filling = allocateFrame(SIZE_BYTES + size.readInt32BE());
      size.copy(this.filling);
    }
    if (this.filled < this.filling.length) return true;
    const frame = this.filling;
    this.filling = size;
    this.filled = 0;
    this.deliver(frame);
    return true;
  };
}
