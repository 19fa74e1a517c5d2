/** Each kind is written in files and messages as the built-in payload of that name is. `other` is any JSON. */
export const PAYLOAD_KINDS = ['items', 'edges', 'features', 'vector', 'point', 'interval', 'other'] as const;

export type PayloadKind = (typeof PAYLOAD_KINDS)[number];

/** What an objective says of its payload. */
interface Declaration {
  readonly name: string;
  readonly field: string;
  readonly payloadKind?: PayloadKind;
}

/**
 * What readers ask. An objective that declares no kind has the one that its field is named after. The built-in ones
 * rely on that, so that a copy such as `{ ...coverage(), field: 'text', parse }` does not inherit a kind that is false.
 */
export function payloadKindOf({ payloadKind, field }: Declaration): PayloadKind {
  return payloadKind ?? PAYLOAD_KINDS.find((kind) => kind === field) ?? 'other';
}

/** True for a payload whose entries go by name: items, or the far ends of edges. */
export const holdsNames = (kind: PayloadKind): boolean => kind === 'items' || kind === 'edges';

/** Only radius is told which axis a point has first. Another objective gets its `point` as it was written. */
export const takesPlaces = ({ name, field, payloadKind }: Declaration): boolean =>
  name === 'radius' && field !== 'vector' && !payloadKind;
