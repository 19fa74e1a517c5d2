import { describeValue, UsageError } from '../../core/errors.js';
import { isGeometry } from '../../objectives/radius/written.js';
import { type Fields, foldName, isFields } from '../../records/fields/field-path.js';
import { isFeature } from '../../records/fields/points.js';
import { quoted } from '../summary.js';
import type { Part } from './parts.js';

/** Fields by name, nested as the dotted paths are. */
type Tree<Row> = Map<string, Tree<Row> | Part<Row>>;

/** The mapping matches "unit_cost" to "unit cost", so such a name can be spelled as Avro needs it. */
function avroName(name: string): string {
  const spelled = name.trim().replace(/[\s-]+/g, '_');
  if (/^[A-Za-z_]\w*$/.test(spelled) && foldName(spelled) === foldName(name)) return spelled;
  throw new UsageError(
    `Avro cannot have a field named ${describeValue(name)}; change the configuration's fields, or leave out --avro`,
  );
}

/** The fields that would make a reader take a record for a delete, or its point for GeoJSON's. */
function marksIn(fields: Fields): string[] {
  return ['__deleted', ...(isFeature(fields) ? ['type', 'properties'] : isGeometry(fields) ? ['type'] : [])];
}

/** Writes rows as records of the shape that a mapping reads. */
export class RecordShape<Row> {
  private readonly tree: Tree<Row> = new Map();
  /** Folded. A field with one of these names would be read in place of the part. */
  private readonly mapped: Set<string>;

  /** `aliases` are further names under which a reader looks for a part. */
  constructor(parts: readonly Part<Row>[], isAvro: boolean, aliases: readonly string[] = []) {
    for (const part of parts) {
      const names = part.path.routes.at(-1)!.map((name) => (isAvro ? avroName(name) : name));
      let tree: Tree<Row> | Part<Row> = this.tree;
      for (const [depth, name] of names.entries()) {
        if (!(tree instanceof Map))
          throw new UsageError(`the configuration puts the field ${part.path.text} inside ${tree.path.text}`);
        if (!tree.has(name)) tree.set(name, depth === names.length - 1 ? part : new Map());
        tree = tree.get(name)!;
      }
    }
    this.mapped = new Set([...parts.map(({ path }) => path.text), ...this.tree.keys(), ...aliases].map(foldName));
  }

  /** True if a field of this name can stand beside the parts. */
  isFree(name: string): boolean {
    return !this.mapped.has(foldName(name)) && name !== '__deleted';
  }

  /** The parts, and then those of `fields` that take the place of none. */
  record(row: Row, fields: Fields = {}, tree = this.tree): Fields {
    const given = Object.entries(fields);
    const entries = [...tree].map(([name, node]) => {
      if (!(node instanceof Map)) return [name, node.of(row)];
      const inner = given.find(([other]) => foldName(other) === foldName(name))?.[1];
      return [name, this.record(row, isFields(inner) ? inner : {}, node)];
    });
    const marks = marksIn(fields);
    const isFree = (name: string): boolean =>
      tree === this.tree ? this.isFree(name) : [...tree.keys()].every((own) => foldName(own) !== foldName(name));
    const others = given.filter(([name]) => isFree(name) && !marks.includes(name));
    return Object.fromEntries([...entries, ...others]) as Fields;
  }

  avroSchema(name: string, tree = this.tree): { type: 'record'; name: string; namespace: string; fields: object[] } {
    const fields = [...tree].map(([field, node]) => {
      const type = node instanceof Map ? this.avroSchema(`${name}_${field}`, node) : node.avroType;
      if (type !== undefined) return { name: field, type };
      throw new UsageError("the objective's payload has no known Avro type; leave out --avro");
    });
    return { type: 'record', name, namespace: 'streamcover.input', fields };
  }
}

/** The id as text, or as a JSON string where plain text would be read as something else. */
export function keyOf(id: string): Buffer {
  return Buffer.from(/^["{]|\p{Control}/u.test(id) ? quoted(id) : id);
}
