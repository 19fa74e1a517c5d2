// What `produce` writes into each of the fields that a mapping reads.
import { RecordError } from '../../core/errors.js';
import { type PayloadKind, payloadKindOf } from '../../core/payload-kind.js';
import { type Axis, axesOf } from '../../objectives/radius/axes.js';
import type { FieldPath } from '../../records/fields/field-path.js';
import type { FieldMapping, GroupedElement } from '../../records/fields/mapping.js';
import { GEOJSON_COORDINATES } from '../../records/fields/points.js';
import { spaceOfSites } from '../../records/files/points.js';
import { takesAmounts } from '../../records/files/reading.js';

const NUMBERS = { type: 'array', items: 'double' };
const NAMES = { type: 'array', items: 'string' };
const NAMED_NUMBERS = { type: 'map', values: 'double' };

const AVRO_PAYLOADS = new Map<PayloadKind, unknown>([
  ['items', NAMES],
  ['edges', [NAMES, NAMED_NUMBERS]],
  ['features', [NUMBERS, NAMED_NUMBERS]],
  ['vector', NUMBERS],
  ['point', NUMBERS],
  ['interval', NUMBERS],
]);

export interface Part<Row = GroupedElement> {
  readonly path: FieldPath;
  readonly avroType: unknown;
  readonly of: (row: Row) => unknown;
}

/** A point or an interval goes back into the fields that it comes from. `first` is the axis that a point starts with. */
export function payloadParts({ payload, payloadFields, objective }: FieldMapping, first?: Axis): Part<unknown>[] {
  const kind = payloadKindOf(objective);
  const avroType = kind === 'items' && takesAmounts(objective) ? [NAMES, NAMED_NUMBERS] : AVRO_PAYLOADS.get(kind);
  const isGeoJson = GEOJSON_COORDINATES.test(payload.text) && payloadFields.length === 0;
  const written = isGeoJson ? 'east' : axesOf(payloadFields.map(({ text }) => text))[0];
  const isTurned = first !== undefined && written !== undefined && first !== written;
  const inOrder = (given: unknown): unknown => (isTurned ? turned(given as number[]) : given);
  if (payloadFields.length === 0 || avroType !== NUMBERS) return [{ path: payload, avroType, of: inOrder }];
  const entryAt = (numbers: number[], at: number): number => {
    if (numbers.length === payloadFields.length) return numbers[at]!;
    throw new RecordError(
      'invalid-payload',
      `the ${objective.field} has ${numbers.length} numbers for the fields ${payload.text}`,
    );
  };
  return payloadFields.map((path, at) => ({
    path,
    avroType: 'double',
    of: (given) => entryAt(inOrder(given) as number[], at),
  }));
}

const turned = (point: number[]): number[] => [...point.slice(0, 2).reverse(), ...point.slice(2)];

export function elementParts(mapping: FieldMapping): Part[] {
  const { id, weight, group, objective } = mapping;
  const payload = payloadParts(mapping, spaceOfSites(objective)?.first);
  return [
    { path: id, avroType: 'string', of: ({ element }) => element.id },
    { path: weight, avroType: 'double', of: ({ element }) => element.weight },
    ...payload.map((part): Part => ({ ...part, of: ({ element }) => part.of(element.payload) })),
    ...(group ? [{ path: group, avroType: 'string', of: (record: GroupedElement) => record.group }] : []),
  ];
}
