import { ELEMENT_LIMITS } from '../../../core/element.js';
import { RecordError } from '../../../core/errors.js';
import { type Fields, setField } from '../../fields/field-path.js';
import { nestedTooDeep } from '../../fields/limits.js';
import { malformed, type Scalar, SIZED, Wire } from './scalars.js';
import { type Field, isMessage, type MessageType } from './schema.js';

/** A field that is left out takes no bytes, so a small record could ask for a great many values. */
const MOST_VALUES = 8 * ELEMENT_LIMITS.entries;

/** Reads one message as JSON would give it. Every field of its type is there, so a key's id does not vary. */
class MessageReader {
  private values = 0;

  constructor(
    private readonly wire: Wire,
    private readonly maxDepth: number,
  ) {}

  /** A message may come in several parts, which then merge. Each is a start and an end. */
  message(type: MessageType, parts: readonly number[], depth: number): unknown {
    if (depth > this.maxDepth) throw nestedTooDeep(this.maxDepth);
    const { wire } = this;
    const { at, end } = wire;
    const fields: Fields = {};
    for (const { name, holds, absent } of type.fields.values()) {
      setField(fields, name, holds === 'one' ? absent : holds === 'list' ? [] : {});
    }
    this.count(type.fields.size);
    const inner = new Map<Field, number[]>();
    for (let part = 0; part < parts.length; part += 2) {
      wire.at = parts[part]!;
      wire.end = parts[part + 1]!;
      while (wire.at < wire.end) this.field(type, fields, inner, depth);
    }
    for (const [{ name, type }, found] of inner) fields[name] = this.message(type as MessageType, found, depth + 1);
    wire.at = at;
    wire.end = end;
    return type.plainValue ? type.plainValue(fields) : fields;
  }

  /** `inner` gathers the parts of the fields that hold one message. */
  private field(owner: MessageType, fields: Fields, inner: Map<Field, number[]>, depth: number): void {
    const { wire } = this;
    const tag = wire.tag();
    const wireType = tag % 8;
    const field = owner.fields.get((tag - wireType) / 8);
    if (!field) return wire.skip(wireType);

    const { name, type, holds, rivals } = field;
    const expected = isMessage(type) ? SIZED : (type.wireType ?? wireType);
    if (holds === 'list' && wireType === SIZED && expected !== SIZED) {
      return this.packed(type as Scalar, fields[name] as unknown[]);
    }
    if (wireType !== expected) throw malformed(`the field ${name} of ${owner.fullName} holds another type`);
    for (const rival of rivals) fields[rival] = null;
    if (rivals.length > 0) for (const other of inner.keys()) if (rivals.includes(other.name)) inner.delete(other);
    this.count(1);

    if (isMessage(type) && holds === 'one') {
      if (!inner.has(field)) inner.set(field, []);
      return void inner.get(field)!.push(wire.sized(), wire.at);
    }
    const value = isMessage(type) ? this.message(type, [wire.sized(), wire.at], depth + 1) : type.read(wire, wireType);
    if (holds === 'one') fields[name] = value;
    else if (holds === 'list') (fields[name] as unknown[]).push(value);
    else setField(fields[name] as Fields, String((value as Fields).key), (value as Fields).value);
  }

  private packed(type: Scalar, list: unknown[]): void {
    const { bytes } = this.wire;
    for (const run = new Wire(bytes, this.wire.sized(), this.wire.at); run.at < run.end; this.count(1)) {
      list.push(type.read(run, type.wireType!));
    }
  }

  private count(values: number): void {
    this.values += values;
    if (this.values <= MOST_VALUES) return;
    throw new RecordError('limit-exceeded', `the message holds more than ${MOST_VALUES} values`);
  }
}

/** Throws a RecordError. */
export function readMessage(type: MessageType, bytes: Buffer, start: number, end: number, maxDepth: number): unknown {
  return new MessageReader(new Wire(bytes, start, end), maxDepth).message(type, [start, end], 1);
}
