// A registry holds a Protobuf file as text, or as the descriptor in base64 that Confluent's other clients send.
import protobuf from 'protobufjs';
import descriptor, { type IDescriptorProto, type IFileDescriptorProto } from 'protobufjs/ext/descriptor/index.js';

/** What one file declares. Its types are not resolved, so they may name those of other files. */
export interface Declarations {
  /** The package, or the full name of the message that holds them. */
  readonly scopeName: string;
  readonly scope: protobuf.NamespaceBase;
  /** True if a field that does not say otherwise cannot tell an absent value from zero, as in proto3. */
  readonly isImplicit: boolean;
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

function fromText(given: string): Declarations {
  const text = withoutAsides(given);
  const { root, package: scopeName = '' } = protobuf.parse(text, { keepCase: true });
  const isImplicit = /\bsyntax\s*=\s*["']proto3|\boption\s+features\.field_presence\s*=\s*IMPLICIT/.test(text);
  return { scopeName, scope: scopeName === '' ? root : root.define(scopeName), isImplicit };
}

/** The descriptor extension adds this to protobufjs's classes, but not to their types. */
const { Type, Enum } = protobuf as unknown as Record<'Type' | 'Enum', { fromDescriptor(part: object): protobuf.Type }>;

/** protobufjs cuts a default such as 1.5 to an integer, and takes a message that holds a map for a map's entry. */
function restoreOptions(scope: protobuf.NamespaceBase, messages: readonly IDescriptorProto[] = []): void {
  for (const { name, field: fields, nestedType, options } of messages) {
    const type = scope.get(name!) as protobuf.Type;
    type.options = { map_entry: options?.mapEntry };
    for (const field of type.fieldsArray) {
      const given = fields!.find(({ number }) => number === field.id)!;
      field.options = Object.hasOwn(given, 'defaultValue') ? { default: given.defaultValue } : {};
    }
    restoreOptions(type, nestedType);
  }
}

/** Root.fromDescriptor would refuse a type that only a reference declares. */
function fromDescriptor(bytes: Buffer): Declarations {
  const file = descriptor.FileDescriptorProto.decode(bytes) as Required<IFileDescriptorProto> & protobuf.Message;
  const scope = new protobuf.Namespace('');
  for (const message of file.messageType) scope.add(Type.fromDescriptor(message));
  for (const one of file.enumType) scope.add(Enum.fromDescriptor(one));
  restoreOptions(scope, file.messageType);
  return { scopeName: file.package, scope, isImplicit: file.syntax === 'proto3' };
}

export function declarationsIn(schema: string): Declarations {
  return /^[A-Za-z\d+/]+=*$/.test(schema) ? fromDescriptor(Buffer.from(schema, 'base64')) : fromText(schema);
}
