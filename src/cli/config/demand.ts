// The objective of a problem whose demand is a topic, or its own elements. It starts with nothing to serve.
import type { Objective } from '../../core/objective.js';
import type { Axis } from '../../objectives/radius/axes.js';
import type { Config } from './index.js';
import type { ObjectiveSettings } from './objective-options.js';

type Topics = Partial<Pick<Config, 'input' | 'demand'>>;

/** The axis that a point has first. On a plane that is the order of the sites' fields, or else of the demand's. */
export async function firstAxisOf(within: number | string, { input, demand }: Topics): Promise<Axis> {
  const { axesOfSetting } = await import('../../records/files/points.js');
  const { spaceOf } = await import('../../objectives/radius/space.js');
  const [ofSites, ofDemand] = [input, demand].map((topic) => axesOfSetting(topic?.fields.point)[0]);
  return spaceOf(within).first ?? ofSites ?? ofDemand ?? 'east';
}

export async function loadEmptyDemand(
  settings: ObjectiveSettings,
  topics: Topics,
  references: [] | 'self' = [],
): Promise<Objective> {
  const { objective, sampleSize, need, within, minSimilarity, similarity, bandwidth } = settings;
  if (objective === 'coverage') return (await import('../../objectives/coverage.js')).coverage({ needs: [], need });
  if (objective === 'radius') {
    const { radius } = await import('../../objectives/radius.js');
    const first = within === undefined ? undefined : await firstAxisOf(within, topics);
    return radius({ references, sampleSize, within, minSimilarity, need, first });
  }
  const { facilityLocation } = await import('../../objectives/facility-location.js');
  return facilityLocation({ references, sampleSize, similarity, bandwidth });
}
