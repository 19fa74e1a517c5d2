import { changeIn } from '../connect/change.js';
import { positionIn, positionTree } from '../connect/position.js';
import type { Format, FormatChoice, FormatSettings } from '../format.js';
import type { RegisteredSchema } from '../registry/client.js';
import { readMessage } from './reader.js';
import { malformed, Wire } from './scalars.js';
import { compileProtobuf, type MessageType } from './schema.js';

/** There is no fast path. */
const never = (): boolean => false;

function formatOf(type: MessageType, { mapping, limits }: FormatSettings): Format {
  const read = (bytes: Buffer, start: number, end: number) => readMessage(type, bytes, start, end, limits.maxDepth);
  const hasSource = positionTree([...type.fields.values()].map(({ name }) => name)) !== undefined;
  return {
    values: {
      turnsDown: never,
      read: (bytes, start, end) => changeIn(read(bytes, start, end), mapping, 'typed'),
      position: hasSource ? (bytes, start, end) => positionIn(read(bytes, start, end)) : undefined,
    },
    keys: { passes: never, read },
  };
}

/** Confluent's message indexes: their count, then a message's place at each level. A count of 0 means the first. */
function chosenType(messages: readonly MessageType[], wire: Wire): MessageType {
  const count = Number(wire.zigzag());
  let type = count === 0 ? messages[0] : undefined;
  for (let level = 0; level < count && (level === 0 || type); level++) {
    type = (type?.nested ?? messages)[Number(wire.zigzag())];
  }
  if (type) return type;
  throw malformed('its message indexes name no message of the schema');
}

/** Throws if the schema cannot be used. */
export function protobufFormats(schema: RegisteredSchema, settings: FormatSettings): FormatChoice {
  const messages = compileProtobuf(schema);
  const formats = new Map<MessageType, Format>();
  return (bytes, start, end) => {
    const wire = new Wire(bytes, start, end);
    const type = chosenType(messages, wire);
    if (!formats.has(type)) formats.set(type, formatOf(type, settings));
    return { format: formats.get(type)!, next: wire.at };
  };
}
