import { loadProblem } from '../../src/cli/config/problem.js';
import { Cluster } from '../service/simulation/cluster.js';
import { readTopic } from '../support/checker.js';

/** A simulated cluster with a recorded run's settings, and an empty input topic. */
export async function clusterFor(run, problemChanges = {}) {
  const problem = await loadProblem({ ...run.settings.problem, ...problemChanges }, {});
  return new Cluster({ ...run.settings, problem }, { inputPartitions: run.topics.input.partitions });
}

export const destinationOf = ({ log, settings, topics }: Cluster) => ({
  log,
  applicationId: settings.applicationId,
  topics,
});

export const writtenTo = (cluster: Cluster, role: string) => readTopic(cluster.log, cluster.topics[role]);

/** The last bit of a power differs between releases of Node, and with it a guess's `guess` and `fullness`. */
export const withRoundedGuesses = (entries: object) =>
  Object.fromEntries(
    Object.entries(entries).map(([key, value]) => [
      key,
      value.fullness === undefined
        ? value
        : { ...value, guess: value.guess.toPrecision(12), fullness: value.fullness.toPrecision(12) },
    ]),
  );
