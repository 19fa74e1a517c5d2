import type { Vector } from '../vectors/read-vector.js';

function signatureOf(vector: Vector): number {
  let sum = 0;
  for (let axis = 0; axis < vector.length; axis++) sum += vector[axis]! * Math.sqrt(axis + 1.1);
  return sum;
}

/** Finds the one point that a vector equals. Where several do, each has another element that serves it as well. */
export function findOwnPoints(points: readonly Vector[]): (vector: Vector) => number | undefined {
  const bySignature = new Map<number, number | undefined>();
  for (const [index, point] of points.entries()) {
    const signature = signatureOf(point);
    bySignature.set(signature, bySignature.has(signature) ? undefined : index);
  }
  return (vector) => bySignature.get(signatureOf(vector));
}
