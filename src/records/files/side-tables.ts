// The files that an objective takes beside its input.
export { readItemValues, readNeeds } from './side/items.js';
export type { SideOptions } from './side/open.js';
export { readPlaces } from './side/places.js';
export { readReferenceVectors } from './side/vectors.js';
