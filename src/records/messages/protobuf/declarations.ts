// A registry holds a Protobuf file as text, or as the descriptor in base64 that Confluent's other clients send.
import protobuf from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor/index.js';

export interface FieldDeclaration {
  readonly name: string;
  readonly number: number;
  /** A scalar's name, or a type's name as it was written. */
  readonly type: string;
  readonly isRepeated: boolean;
  /** For a field that is written as `map<key, type>`. */
  readonly keyType?: string;
  /** False where Protobuf cannot tell an absent value from zero. */
  readonly hasPresence: boolean;
  /** proto2's `[default = …]`. */
  readonly preset?: string;
  readonly oneof?: string | number;
}

export interface Scope {
  readonly name: string;
  /** In the order that message indexes count them. */
  readonly messages: readonly MessageDeclaration[];
  readonly enums: readonly { readonly name: string; readonly values: readonly [name: string, number: number][] }[];
}

export interface MessageDeclaration extends Scope {
  readonly fields: readonly FieldDeclaration[];
  readonly isMapEntry: boolean;
}

function scopeOf(name: string, { nestedArray }: protobuf.NamespaceBase, isImplicit: boolean): Scope {
  const fieldOf = (field: protobuf.Field): FieldDeclaration => {
    const options = (field.options ?? {}) as { default?: string | number; features?: { field_presence?: string } };
    const presence = options.features?.field_presence ?? (field.options?.['features.field_presence'] as unknown);
    return {
      name: field.name,
      number: field.id,
      type: field.type,
      isRepeated: field.repeated,
      keyType: field instanceof protobuf.MapField ? field.keyType : undefined,
      // An `optional` field of proto3 is a oneof of its own.
      hasPresence: Boolean(field.partOf) || (presence === undefined ? !isImplicit : presence !== 'IMPLICIT'),
      preset: options.default?.toString(),
      oneof: field.partOf?.name,
    };
  };
  return {
    name,
    messages: nestedArray
      .filter((nested) => nested instanceof protobuf.Type)
      .map((type) => ({
        ...scopeOf(type.name, type, isImplicit),
        fields: type.fieldsArray.map(fieldOf),
        isMapEntry: type.options?.map_entry === true,
      })),
    enums: nestedArray
      .filter((nested) => nested instanceof protobuf.Enum)
      .map((one) => ({ name: one.name, values: Object.entries(one.values) })),
  };
}

/** A comment, a string, the start of an option's value in braces, or a brace. */
const TOKENS = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|=\s*\{|[{}]/g;

/** Leaves out comments, and options' values in braces. protobufjs fails on those that Kafka Connect writes. */
function withoutAsides(text: string): string {
  let [kept, from, depth] = ['', 0, 0];
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    const wasInside = depth > 0;
    if (token.startsWith('=') || (wasInside && token === '{')) depth++;
    else if (wasInside && token === '}') depth--;
    else if (!token.startsWith('/')) continue;
    if (!wasInside) kept += text.slice(from, index) + (depth > 0 ? '= 0' : ' ');
    from = index + token.length;
  }
  return kept + text.slice(from);
}

function fromText(given: string): Scope {
  const text = withoutAsides(given);
  const { root, package: name = '' } = protobuf.parse(text, { keepCase: true });
  const isImplicit = /\bsyntax\s*=\s*["']proto3|\boption\s+features\.field_presence\s*=\s*IMPLICIT/.test(text);
  return scopeOf(name, name === '' ? root : root.define(name), isImplicit);
}

interface FieldDescriptor {
  name: string;
  number: number;
  label: string;
  type: string;
  typeName?: string;
  defaultValue?: string;
  oneofIndex?: number;
}

interface ScopeDescriptor {
  enumType: { name: string; value: { name: string; number: number }[] }[];
}

interface MessageDescriptor extends ScopeDescriptor {
  name: string;
  field: FieldDescriptor[];
  nestedType: MessageDescriptor[];
  options?: { mapEntry?: boolean };
}

interface FileDescriptor extends ScopeDescriptor {
  package?: string;
  syntax?: string;
  messageType: MessageDescriptor[];
}

function fromDescriptor(bytes: Buffer): Scope {
  const { FileDescriptorProto: type } = descriptor;
  const file = type.toObject(type.decode(bytes), { arrays: true, enums: String }) as FileDescriptor;
  const enumsOf = ({ enumType }: ScopeDescriptor): Scope['enums'] =>
    enumType.map(({ name, value }) => ({ name, values: value.map((one) => [one.name, one.number]) }));
  const messageOf = (message: MessageDescriptor): MessageDeclaration => ({
    name: message.name,
    messages: message.nestedType.map(messageOf),
    enums: enumsOf(message),
    isMapEntry: message.options?.mapEntry === true,
    fields: message.field.map((field) => ({
      name: field.name,
      number: field.number,
      type: field.typeName ?? field.type.slice('TYPE_'.length).toLowerCase(),
      isRepeated: field.label === 'LABEL_REPEATED',
      hasPresence: file.syntax !== 'proto3' || field.oneofIndex !== undefined,
      preset: field.defaultValue,
      oneof: field.oneofIndex,
    })),
  });
  return { name: file.package ?? '', messages: file.messageType.map(messageOf), enums: enumsOf(file) };
}

/** What one file declares. The scope's name is its package. */
export function declarationsIn(schema: string): Scope {
  return /^[A-Za-z\d+/]+=*$/.test(schema) ? fromDescriptor(Buffer.from(schema, 'base64')) : fromText(schema);
}
