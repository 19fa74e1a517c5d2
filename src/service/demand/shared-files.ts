import { describeValue, UsageError } from '../../core/errors.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import { isReadAlike } from '../../core/state/saved-state.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { type ChangelogEntry, encodeEntry } from '../formats/changelog.js';
import { givenText } from '../rules/given.js';
import type { Context } from '../runtime/context.js';
import { START_OVER } from '../runtime/errors.js';
import { addressed } from '../topics/log.js';
import { recordLimit } from '../topics/topics.js';
import { filesDigestOf, filesOf } from './file-settings.js';

const MAX_PART_BYTES = 256 * 1024;

/** Passes changed files through the changelog, so that a member which still has the former ones can follow the state. */
export class SharedFiles {
  /** By digest. */
  private readonly sharing = new Map<string, Promise<void>>();

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {}

  /** Writes this member's files, once. It must come before any goal that names them. */
  share(signal: AbortSignal): Promise<void> {
    const { problem } = this.context;
    return this.once(filesDigestOf(problem), signal, () => {
      this.checkStoredElements();
      return filesOf(problem)!.read();
    });
  }

  /** The same for its given records. */
  shareGiven(signal: AbortSignal): Promise<void> {
    const { problem } = this.context;
    return this.once(fingerprintOf(problem).given!, signal, () => givenText(problem));
  }

  /** Deletes the files of earlier revisions, once no partition has one. */
  deleteFormer(signal: AbortSignal): Promise<void> {
    const { problem } = this.context;
    const own = [filesDigestOf(problem), fingerprintOf(problem).given];
    const former = [...this.state.files].filter(
      ([digest, parts]) =>
        !own.includes(digest) && [...parts.values()].every(({ revision }) => revision < problem.revision!),
    );
    return this.append(
      former.flatMap(([digest, parts]) =>
        [...parts.keys()].map((part): ChangelogEntry => ({ kind: 'files', key: [digest, part], value: null })),
      ),
      signal,
    );
  }

  private once(digest: string, signal: AbortSignal, read: () => Promise<string> | string): Promise<void> {
    const { sharing } = this;
    const forget = (error: unknown): never => {
      sharing.delete(digest);
      throw error;
    };
    if (!sharing.has(digest)) sharing.set(digest, this.write(digest, read, signal).catch(forget));
    return sharing.get(digest)!;
  }

  private async write(digest: string, read: () => Promise<string> | string, signal: AbortSignal): Promise<void> {
    const { problem, topics } = this.context;
    const bytes = Buffer.from(await read());
    const size = Math.min(MAX_PART_BYTES, recordLimit(topics.changelog) >> 1);
    const [parts, revision] = [Math.ceil(bytes.length / size), problem.revision!];
    for (let part = 0; part < parts; part++) {
      const json = bytes.subarray(part * size, (part + 1) * size);
      await this.append([{ kind: 'files', key: [digest, part], value: { revision, parts, json } }], signal);
    }
  }

  /** New points may have another number of coordinates, and a wanted list takes no amounts. */
  private checkStoredElements(): void {
    const { objective } = this.context.problem;
    for (const group of this.state.groups.values()) {
      for (const stored of group.elements.list()) {
        if (isReadAlike(objective, stored)) continue;
        throw new UsageError(
          `the stored element ${describeValue(stored.id)} has a ${objective.field} that the new files cannot take, so ` +
            `a revision is not enough. To go on with the state, put the former files back. ${START_OVER}`,
        );
      }
    }
  }

  private async append(entries: readonly ChangelogEntry[], signal: AbortSignal): Promise<void> {
    const { log, retrier, topics } = this.context;
    const records = entries.map((entry) => addressed(topics.changelog.name, 0, encodeEntry(entry)));
    if (records.length > 0) await retrier.run('share the files', signal, () => log.append(records));
  }
}
