import protobuf from 'protobufjs';
import type { Fields } from '../../fields/field-path.js';
import type { RegisteredSchema } from '../registry/client.js';
import { type Declarations, declarationsIn } from './declarations.js';
import { decimalIn, KNOWN_FILES, PLAIN_VALUES } from './known-types.js';
import { enumScalar, OPAQUE, RAW_BYTES, type Scalar, SCALARS } from './scalars.js';

export interface Field {
  readonly name: string;
  readonly type: Scalar | MessageType;
  readonly holds: 'one' | 'list' | 'map';
  /** What it is read as when the bytes leave it out, if it holds one value. */
  readonly absent: unknown;
  /** The other fields of its oneof. */
  readonly rivals: readonly string[];
}

export interface MessageType {
  readonly fullName: string;
  /** By number. */
  readonly fields: Map<number, Field>;
  readonly isMapEntry: boolean;
  readonly nested: readonly MessageType[];
  /** For a well-known type, such as a wrapper or a decimal. */
  readonly plainValue?: (fields: Fields) => unknown;
}

export const isMessage = (type: Scalar | MessageType): type is MessageType => 'fields' in type;

const within = (scope: string, name: string): string => (scope === '' ? name : `${scope}.${name}`);

/** Debezium's VariableScaleDecimal, which Connect's converter declares in each schema. */
const isScaled = ({ fieldsArray }: protobuf.Type): boolean =>
  fieldsArray
    .map(({ name, type, repeated }) => `${name}:${repeated ? 'list' : type}`)
    .sort()
    .join() === 'scale:int32,value:bytes';

/** False where Protobuf cannot tell an absent value from zero. An `optional` field of proto3 is a oneof of its own. */
function hasPresence({ options = {}, partOf }: protobuf.Field, isImplicit: boolean): boolean {
  const presence =
    (options.features as Fields | undefined)?.field_presence ?? (options['features.field_presence'] as unknown);
  return Boolean(partOf) || (presence === undefined ? !isImplicit : presence !== 'IMPLICIT');
}

function absentValue({ options }: protobuf.Field, type: Scalar | MessageType, isNullable: boolean): unknown {
  if (isMessage(type)) return null;
  const preset = (options?.default as string | number | undefined)?.toString();
  if (preset === undefined) return isNullable ? null : type.zero;
  if (typeof type.zero === 'string') return preset;
  return typeof type.zero === 'boolean' ? preset === 'true' : Number(preset);
}

/** The types of a set of files, by full name. */
class Types {
  private readonly named = new Map<string, Scalar | MessageType>();
  private readonly unresolved = new Map<MessageType, { declared: protobuf.Field[]; isImplicit: boolean }>();

  /** Returns the scope's messages, as message indexes count them. The first type of a name is the one that counts. */
  declare({ scopeName, scope, isImplicit }: Declarations): MessageType[] {
    const add = (name: string, type: Scalar | MessageType) => this.named.has(name) || this.named.set(name, type);
    return scope.nestedArray.flatMap((declaration) => {
      const name = within(scopeName, declaration.name);
      if (declaration instanceof protobuf.Enum) add(name, enumScalar(Object.entries(declaration.values)));
      if (!(declaration instanceof protobuf.Type)) return [];
      const type: MessageType = {
        fullName: name,
        fields: new Map(),
        isMapEntry: declaration.options?.map_entry === true,
        nested: this.declare({ scopeName: name, scope: declaration, isImplicit }),
        plainValue: isScaled(declaration) ? decimalIn : PLAIN_VALUES.get(name),
      };
      add(name, type);
      this.unresolved.set(type, { declared: declaration.fieldsArray, isImplicit });
      return type;
    });
  }

  /** Fills in the fields of a type, and of those that it reaches. Any other may name types that are not here. */
  resolve(type: MessageType): void {
    const { declared = [], isImplicit = false } = this.unresolved.get(type) ?? {};
    this.unresolved.delete(type);
    for (const field of declared) {
      const value = type.plainValue === decimalIn && field.type === 'bytes' ? RAW_BYTES : this.find(field.type, type);
      if (isMessage(value)) this.resolve(value);
      const held = field instanceof protobuf.MapField ? entryType(SCALARS.get(field.keyType)!, value) : value;
      type.fields.set(field.id, {
        name: field.name,
        type: held,
        holds: isMessage(held) && held.isMapEntry ? 'map' : field.repeated ? 'list' : 'one',
        // In a map, a key or a value that is left out is zero in every syntax.
        absent: absentValue(field, value, !type.isMapEntry && hasPresence(field, isImplicit)),
        rivals: field.partOf?.oneof.filter((name) => name !== field.name) ?? [],
      });
    }
  }

  /** Looks from the innermost scope outwards. Registries leave Google's and Confluent's types out of the references. */
  private find(name: string, user: MessageType): Scalar | MessageType {
    const scopes = user.fullName.split('.');
    const outwards = [
      ...scopes.map((_, index) => within(scopes.slice(0, scopes.length - index).join('.'), name)),
      name,
    ];
    const candidates = name.startsWith('.') ? [name.slice(1)] : outwards;
    const found = SCALARS.get(name) ?? candidates.map((one) => this.named.get(one)).find(Boolean);
    if (found || /^\.?(google|confluent)\./.test(name)) return found ?? OPAQUE;
    throw new Error(`${user.fullName} uses the type ${name}, which neither it nor a reference declares`);
  }
}

function entryType(key: Scalar, value: Scalar | MessageType): MessageType {
  const field = (name: string, type: Scalar | MessageType): Field => {
    return { name, type, holds: 'one', absent: isMessage(type) ? null : type.zero, rivals: [] };
  };
  const fields = new Map([field('key', key), field('value', value)].map((one, index) => [index + 1, one]));
  return { fullName: 'an entry of a map', fields, isMapEntry: true, nested: [] };
}

let knownFiles: Declarations[] | undefined;

/** The schema's own top-level messages, in order. Throws if it cannot be used. */
export function compileProtobuf({ text, references }: RegisteredSchema): MessageType[] {
  const types = new Types();
  for (const file of (knownFiles ??= KNOWN_FILES.map(declarationsIn))) types.declare(file);
  const messages = types.declare(declarationsIn(text));
  for (const reference of references) types.declare(declarationsIn(reference));
  const resolveAll = (some: readonly MessageType[]): void => {
    for (const type of some) {
      types.resolve(type);
      resolveAll(type.nested);
    }
  };
  resolveAll(messages);
  return messages;
}
