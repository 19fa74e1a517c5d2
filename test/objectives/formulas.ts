// Each objective as the manual states it, sharing no code with src/.

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const dot = (x, y) => sum(x.map((entry, axis) => entry * y[axis]));
const squaredDistance = (x, y) => sum(x.map((entry, axis) => (entry - y[axis]) ** 2));
const itemsOf = (record) => new Set<string>(record.items.map(String));

export const cosine = (x, y) => dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)) || 0;
export const rbf = (bandwidth) => (x, y) => Math.exp(-squaredDistance(x, y) / (2 * bandwidth ** 2));
export const relativeRbf = (x, y) =>
  squaredDistance(x, y) === 0 ? 1 : rbf(Math.sqrt((dot(x, x) + dot(y, y)) / 2) / 2)(x, y);
export { dot, squaredDistance };

export function haversineKm(from, to) {
  const [lat1, lon1, lat2, lon2] = [...from, ...to].map((degrees) => (degrees * Math.PI) / 180);
  const h = Math.sin((lat2 - lat1) / 2) ** 2 + Math.cos(lat1) * Math.cos(lat2) * Math.sin((lon2 - lon1) / 2) ** 2;
  return 2 * 6371 * Math.asin(Math.min(1, Math.sqrt(h)));
}

export function coverageOf(records, values = new Map()) {
  const covered = new Set(records.flatMap((record) => [...itemsOf(record)]));
  return sum([...covered].map((item) => values.get(item) ?? 1));
}

export function needsOf(records, needOf, values = new Map()) {
  const entries = records.flatMap((record) =>
    Array.isArray(record.items) ? [...itemsOf(record)].map((item) => [item, 1]) : Object.entries(record.items),
  );
  const amountOf = (item) => sum(entries.filter(([other]) => other === item).map(([, amount]) => amount));
  return sum(
    [...new Set(entries.map(([item]) => item))].map(
      (item) => (values.get(item) ?? 1) * Math.min(needOf(item), amountOf(item)),
    ),
  );
}

/** For starts and ends that are multiples of `step`. */
export function intervalsOf(records, step) {
  const stepsIn = ([start, end]) => Array.from({ length: (end - start) / step }, (_, at) => start / step + at);
  return step * new Set(records.flatMap(({ interval }) => stepsIn(interval))).size;
}

export function cutOf(records) {
  const inside = new Set(records.map(({ id }) => id));
  const edges = records.flatMap(({ edges }) =>
    Array.isArray(edges) ? [...new Set(edges)].map((to) => [to, 1]) : Object.entries(edges),
  );
  return sum(edges.filter(([to]) => !inside.has(to)).map(([, weight]) => weight));
}

export function diverseCoverageOf(records, lambda, values?) {
  const jaccards = records.flatMap((first, index) =>
    records.slice(index + 1).map((second) => {
      const [a, b] = [itemsOf(first), itemsOf(second)];
      return [...a].filter((item) => b.has(item)).length / new Set([...a, ...b]).size || 0;
    }),
  );
  return coverageOf(records, values) - lambda * sum(jaccards);
}

export function featuresOf(records, g) {
  const entries = records.flatMap((record) => Object.entries<number>(record.features));
  const names = [...new Set(entries.map(([name]) => name))];
  return sum(names.map((name) => g(sum(entries.filter(([other]) => other === name).map(([, amount]) => amount)))));
}

export function facilityLocationOf(records, references, similarity, values?) {
  return sum(
    references.map(
      (point, at) => (values?.[at] ?? 1) * Math.max(0, ...records.map(({ vector }) => similarity(point, vector))),
    ),
  );
}

/** By Gaussian elimination. */
export function logDetOf(records, kernel, sigma) {
  const matrix = records.map((a, i) =>
    records.map((b, j) => Number(i === j) + kernel(a.vector, b.vector) / sigma ** 2),
  );
  for (const [i, pivot] of matrix.entries()) {
    for (const row of matrix.slice(i + 1)) {
      const factor = row[i] / pivot[i];
      pivot.forEach((entry, j) => (row[j] -= factor * entry));
    }
  }
  return sum(matrix.map((row, i) => Math.log(row[i]))) / 2;
}
