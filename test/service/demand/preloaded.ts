import { loadObjectiveWithFiles } from '../../../src/cli/config/problem-files.js';
import type { Objective } from '../../../src/core/objective.js';
import type { ObjectiveWithFiles } from '../../../src/service/demand/file-settings.js';

const built = new Map<string, Objective>();

/** An objective with files. The simulated clock does not wait for a disk, so they are read and built from beforehand. */
export async function preloaded(settings: object, side = {}): Promise<Objective> {
  const objective = (await loadObjectiveWithFiles(settings as never, side)) as ObjectiveWithFiles;
  const text = await objective.files.read();
  built.set(text, await objective.files.build(text));
  const build = async (other: string) => built.get(other) ?? objective.files.build(other);
  return { ...objective, files: { ...objective.files, read: async () => text, build } } as Objective;
}
