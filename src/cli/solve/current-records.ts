import { UsageError } from '../../core/errors.js';
import { checkRoomFor } from '../../core/memory/watch.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Source } from '../../service/formats/changelog.js';
import { idIn, type InputRules } from '../../service/input-rules.js';
import { splitNote } from '../../service/solver/notes.js';
import { Truncations } from '../../service/truncations.js';

/** A Map holds a little more. */
const MAX_KEYS = 16_000_000;

/** Which messages of a table or a window count. Unlike the service it reads ahead, and so remembers every key. */
export class CurrentRecords {
  /** Set if a table has an id in two partitions. */
  splitNote: string | undefined;
  /** By key. A delete stays, since an older record may follow in another partition. */
  private readonly latest = new Map<string, Source>();
  private readonly truncations = new Truncations();

  constructor(
    private readonly rules: InputRules,
    private readonly now: number,
  ) {}

  get hasTruncate(): boolean {
    return this.truncations.all.length > 0;
  }

  /** To be called for every message, before any is asked about. */
  note(decoded: Decoded, source: Source): void {
    if (decoded.kind === 'truncate') return this.truncations.add(source);
    const key = this.keyOf(decoded);
    if (key === undefined) return;
    const former = this.latest.get(key);
    if (former && this.rules.isTable && former.partition !== source.partition)
      this.splitNote ??= splitNote(key, [former.partition, source.partition]);
    if (!former || this.rules.isLater(source, former)) this.latest.set(key, source);
    checkRoomFor("the topic's keys");
    if (this.latest.size > MAX_KEYS)
      throw new UsageError(`the topic has more than ${MAX_KEYS} keys; "run" has no such limit`);
  }

  counts(decoded: Decoded, source: Source): boolean {
    const latest = this.latest.get(this.keyOf(decoded)!);
    const isLatest = latest?.offset === source.offset && latest.partition === source.partition;
    return isLatest && this.rules.endOf(source, this.truncations, this.now) === undefined;
  }

  private keyOf(decoded: Decoded): string | undefined {
    return decoded.kind === 'element' ? this.rules.keyOf(decoded.group, decoded.element.id) : idIn(decoded);
  }
}
