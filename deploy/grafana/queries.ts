// Outside Kubernetes there is no namespace label, which "All" matches too.
export const APPLICATION = 'namespace=~"$namespace", application="$application"';
export const member = (name: string): string => `streamcover_${name}{${APPLICATION}}`;
export const rate = (name: string): string => `rate(${member(name)}[$__rate_interval])`;
export const group = (name: string): string => `streamcover_${name}{${APPLICATION}, group=~"$group"}`;
export const total = (name: string): string => `sum(${group(name)})`;
/** The bounds of some of the chosen groups say nothing of all of them. */
export const ifAllHave = (name: string, query: string): string =>
  `${query} and count(${group(name)}) == count(${group('solution_weight')})`;
export const percentile = (share: number, name: string): string =>
  `histogram_quantile(${share}, sum by (le) (${rate(`${name}_duration_seconds_bucket`)}))`;
