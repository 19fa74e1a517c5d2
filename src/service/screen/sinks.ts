import { type ChangelogEntry, encodeEntry } from '../formats/changelog.js';
import type { Context } from '../runtime/context.js';
import { settleAll } from '../runtime/pending.js';
import { addressed, type OutgoingRecord, type TransactionalWriter } from '../topics/log.js';

/** A record, with the input partition that it came of. */
export interface Outgoing {
  readonly record: OutgoingRecord;
  readonly inputPartition: number;
}

/** How a screen writes. */
export interface Sink {
  /** False if records may arrive in another order than they were given, as those of several transactions do. */
  readonly keepsOrder: boolean;
  /** `screened` gives each input partition's next offset after all that these records came of. */
  send(outgoing: readonly Outgoing[], screened: ReadonlyMap<number, number>): Promise<void>;
  /** Writes checkpoints, gaps and audits, whose key is their input partition. It tries once. */
  save(entries: readonly InputEntry[]): Promise<void>;
  close(): Promise<void>;
}

export type InputEntry = Extract<ChangelogEntry, { kind: 'checkpoint' | 'gap' | 'audit' }>;

export function screenTransactionalId(applicationId: string, partition: number): string {
  return `${applicationId}-screen-${partition}`;
}

const recordOf = ({ topics }: Context, entry: InputEntry): OutgoingRecord =>
  addressed(topics.changelog.name, 0, encodeEntry(entry));

/** At least once, which does while nothing changes: an element that comes twice is skipped. */
export function appendingSink(context: Context, signal: AbortSignal): Sink {
  const { log, retrier } = context;
  return {
    keepsOrder: true,
    send: (outgoing) =>
      retrier.run('forward candidates', signal, () => log.append(outgoing.map(({ record }) => record))),
    save: (entries) => log.append(entries.map((entry) => recordOf(context, entry))),
    close: () => Promise.resolve(),
  };
}

/**
 * Exactly once, so that no late or repeated write brings an old version back. Each input partition has a writer, which
 * commits the partition's records with its checkpoint. After any error the screen must start again from those.
 */
export class TransactionalSink implements Sink {
  readonly keepsOrder = false;
  private readonly writers = new Map<number, TransactionalWriter>();
  private failure: { error: unknown } | undefined;

  constructor(private readonly context: Context) {}

  /** Fences the partitions' former owners. */
  open(partitions: readonly number[]): Promise<void> {
    const { log, settings } = this.context;
    const open = async (partition: number): Promise<void> => {
      this.writers.set(partition, await log.openWriter(screenTransactionalId(settings.applicationId, partition)));
    };
    return settleAll(partitions.map(open));
  }

  /** For a transaction of a former owner whose markers a broker has lost. */
  abortLeftovers(): Promise<void> {
    const { candidates, changelog, dlq } = this.context.topics;
    const written = [candidates, dlq, { ...changelog, partitions: 1 }].flatMap(({ name, partitions }) =>
      Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition })),
    );
    return settleAll([...this.writers.values()].map((writer) => writer.abortLeftovers(written)));
  }

  send(outgoing: readonly Outgoing[], screened: ReadonlyMap<number, number>): Promise<void> {
    const partitions = new Set(outgoing.map(({ inputPartition }) => inputPartition));
    const checkpoints = [...partitions].map((partition) =>
      this.outgoingOf({ kind: 'checkpoint', key: [partition], value: { offset: screened.get(partition)! } }),
    );
    return this.commit([...outgoing, ...checkpoints]);
  }

  save(entries: readonly InputEntry[]): Promise<void> {
    return this.commit(entries.map((entry) => this.outgoingOf(entry)));
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.writers.values()].map((writer) => writer.close()));
  }

  private outgoingOf(entry: InputEntry): Outgoing {
    return { record: recordOf(this.context, entry), inputPartition: entry.key[0] };
  }

  private async commit(outgoing: readonly Outgoing[]): Promise<void> {
    if (this.failure) throw this.failure.error;
    const transactions = new Map<number, OutgoingRecord[]>();
    for (const { record, inputPartition } of outgoing) {
      if (!transactions.get(inputPartition)?.push(record)) transactions.set(inputPartition, [record]);
    }
    try {
      await settleAll([...transactions].map(([partition, records]) => this.writers.get(partition)!.commit(records)));
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}
