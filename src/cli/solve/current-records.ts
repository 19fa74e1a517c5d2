import { UsageError } from '../../core/errors.js';
import { checkRoomFor } from '../../core/memory/watch.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Source } from '../../service/formats/changelog.js';
import { type InputRules, Truncations } from '../../service/input-rules.js';

/** A Map holds a little more. */
const MAX_KEYS = 16_000_000;

/** Which messages of a table or a window count. Unlike the service it reads ahead, and so remembers every key. */
export class CurrentRecords {
  private readonly latest = new Map<string, Source>();
  private readonly truncations = new Truncations();

  constructor(
    private readonly rules: InputRules,
    private readonly now: number,
  ) {}

  /** To be called for every message, before any is asked about. */
  note(decoded: Decoded, source: Source): void {
    if (decoded.kind === 'truncate') return this.truncations.add(source);
    const key = this.keyOf(decoded);
    if (key === undefined) return;
    if (!this.rules.isTable && source.timestamp < (this.latest.get(key)?.timestamp ?? -Infinity)) return;
    if (decoded.kind === 'element') this.latest.set(key, source);
    else this.latest.delete(key);
    checkRoomFor("the topic's current keys");
    if (this.latest.size > MAX_KEYS)
      throw new UsageError(`the topic has more than ${MAX_KEYS} current keys; "run" has no such limit`);
  }

  counts(decoded: Decoded, source: Source): boolean {
    const latest = this.latest.get(this.keyOf(decoded)!);
    const isLatest = latest?.offset === source.offset && latest.partition === source.partition;
    return isLatest && !this.rules.isExpired(source.timestamp, this.now) && !this.truncations.removed(source);
  }

  private keyOf(decoded: Decoded): string | undefined {
    if (decoded.kind !== 'element') return 'id' in decoded ? decoded.id : undefined;
    return this.rules.isTable ? decoded.element.id : `${decoded.group}\0${decoded.element.id}`;
  }
}
