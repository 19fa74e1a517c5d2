import type { Problem } from '../../core/problem.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { type Identity, savedFiles } from '../follower/manifest.js';
import type { Goal } from '../formats/changelog.js';
import { type Given, givenIn } from '../rules/given.js';
import { compareFiles, filesDigestOf, filesOf } from './file-settings.js';

/** Puts the files and the given records that count for a state in place of one's own. */
export class SavedProblems {
  private built: { readonly digest: string; readonly problem: Problem } | undefined;
  private given: { readonly digest: string; readonly records: Given } | undefined;

  constructor(
    private readonly identity: Identity,
    private readonly state: ChangelogState,
  ) {}

  /** One's own problem, with the files of this goal. Undefined if they are others, and the changelog lacks any part. */
  async withFilesOf(goal: Goal, partition: number): Promise<Problem | undefined> {
    const problem = await this.withDemandOf(goal, partition);
    const { given: digest } = goal.settings;
    if (!problem || digest === undefined || digest === fingerprintOf(problem).given) return problem;
    if (digest !== this.given?.digest) {
      const text = this.textOf(digest);
      if (text === undefined) return undefined;
      this.given = { digest, records: givenIn(text, problem) };
    }
    return { ...problem, ...this.given.records };
  }

  private async withDemandOf(goal: Goal, partition: number): Promise<Problem | undefined> {
    const { identity, state } = this;
    const { problem } = identity;
    if (!filesOf(problem)) return problem;
    const files = savedFiles(state.manifests.get(partition)!, goal, identity);
    const { digest } = files;
    if (digest === undefined) return compareFiles(files, problem) === 'other' ? undefined : problem;
    if (digest === filesDigestOf(problem)) return problem;
    if (digest === this.built?.digest) return this.built.problem;
    const text = this.textOf(digest);
    if (text === undefined) return undefined;
    const objective = await filesOf(problem)!.build(text);
    return (this.built = { digest, problem: { ...problem, objective } }).problem;
  }

  private textOf(digest: string): string | undefined {
    const parts = [...(this.state.files.get(digest) ?? [])].sort(([a], [b]) => a - b).map(([, part]) => part);
    return parts.length === parts[0]?.parts ? Buffer.concat(parts.map(({ json }) => json)).toString() : undefined;
  }
}
