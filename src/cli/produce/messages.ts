import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { type PayloadKind, payloadKindOf } from '../../core/payload-kind.js';
import { axesOf } from '../../objectives/radius/axes.js';
import { foldName, type FieldPath } from '../../records/fields/field-path.js';
import type { FieldMapping, GroupedElement } from '../../records/fields/mapping.js';
import { GEOJSON_COORDINATES } from '../../records/fields/points.js';
import { spaceOfSites } from '../../records/files/points.js';
import { quoted } from '../summary.js';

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

interface Part {
  readonly path: FieldPath;
  readonly avroType: unknown;
  readonly of: (record: GroupedElement) => unknown;
}

/** Fields by name, nested as the dotted paths are. */
type Tree = Map<string, Tree | Part>;

/** A point or an interval goes back into the fields that it is configured to come from. */
function payloadParts({ payload, payloadFields, objective }: FieldMapping): Part[] {
  const kind = payloadKindOf(objective);
  const avroType = objective.demands && kind === 'items' ? [NAMES, NAMED_NUMBERS] : AVRO_PAYLOADS.get(kind);
  if (spaceOfSites(objective)?.isSphere && GEOJSON_COORDINATES.test(payload.text) && payloadFields.length === 0)
    return [{ path: payload, avroType, of: ({ element }) => (element.payload as number[]).toReversed() }];
  if (payloadFields.length === 0 || avroType !== NUMBERS)
    return [{ path: payload, avroType, of: ({ element }) => element.payload }];
  const entryAt = (numbers: number[], at: number): number => {
    if (numbers.length === payloadFields.length) return numbers[at]!;
    throw new RecordError(
      'invalid-payload',
      `the ${objective.field} has ${numbers.length} numbers for the fields ${payload.text}`,
    );
  };
  // On the Earth a point has its latitude first, whatever the order of the fields.
  const isTurned = spaceOfSites(objective)?.isSphere && axesOf(payloadFields.map(({ text }) => text))[0] === 'east';
  return (isTurned ? payloadFields.toReversed() : payloadFields).map((path, at) => ({
    path,
    avroType: 'double',
    of: ({ element }) => entryAt(element.payload as number[], at),
  }));
}

function partsOf(mapping: FieldMapping): Part[] {
  const { id, weight, group } = mapping;
  return [
    { path: id, avroType: 'string', of: ({ element }) => element.id },
    { path: weight, avroType: 'double', of: ({ element }) => element.weight },
    ...payloadParts(mapping),
    ...(group ? [{ path: group, avroType: 'string', of: (record: GroupedElement) => record.group }] : []),
  ];
}

/** The mapping matches "unit_cost" to "unit cost", so such a name can be spelled as Avro needs it. */
function avroName(name: string): string {
  const spelled = name.trim().replace(/[\s-]+/g, '_');
  if (/^[A-Za-z_]\w*$/.test(spelled) && foldName(spelled) === foldName(name)) return spelled;
  throw new UsageError(
    `Avro cannot have a field named ${describeValue(name)}; change input.fields, or leave out --avro`,
  );
}

/** Writes elements as records of the shape that a mapping reads. */
export class RecordShape {
  private readonly tree: Tree = new Map();

  constructor(
    private readonly mapping: FieldMapping,
    isAvro: boolean,
  ) {
    for (const part of partsOf(mapping)) {
      const names = part.path.routes.at(-1)!.map((name) => (isAvro ? avroName(name) : name));
      let tree: Tree | Part = this.tree;
      for (const [depth, name] of names.entries()) {
        if (!(tree instanceof Map))
          throw new UsageError(`input.fields puts ${part.path.text} inside ${tree.path.text}`);
        if (!tree.has(name)) tree.set(name, depth === names.length - 1 ? part : new Map());
        tree = tree.get(name)!;
      }
    }
  }

  record(grouped: GroupedElement, tree = this.tree): object {
    const entries = [...tree].map(([name, node]) => [
      name,
      node instanceof Map ? this.record(grouped, node) : node.of(grouped),
    ]);
    return Object.fromEntries(entries) as object;
  }

  avroSchema(tree = this.tree, name = 'Element'): object {
    const fields = [...tree].map(([field, node]) => {
      const type = node instanceof Map ? this.avroSchema(node, `${name}_${field}`) : node.avroType;
      if (type !== undefined) return { name: field, type };
      throw new UsageError(`the payload of ${this.mapping.objective.name} has no known Avro type; leave out --avro`);
    });
    return { type: 'record', name, namespace: 'streamcover.input', fields };
  }
}

/** The id as text, or as a JSON string where plain text would be read as something else. */
export function keyOf(id: string): Buffer {
  return Buffer.from(/^["{]|\p{Control}/u.test(id) ? quoted(id) : id);
}
