import { describeValue, RecordError } from '../../core/errors.js';
import { type Decoded, type DecoderOptions, MessageDecoder, type MessageSpan } from '../messages/message-decoder.js';
import { DemandMapping } from './mapping.js';

export { ALL_GROUPS, type DemandEntry, demandEntryOf } from './mapping.js';

/** What the input's readers say, in the words of the demand's settings. */
export function asDemandError(error: RecordError): RecordError {
  const message = error.message
    .replace(/\binput\.(?=decimals|fields|keyFormat|window)/g, 'demand.')
    .replace(/(?<=^|: |\()the weight\b/, 'the value');
  return new RecordError(error.code, message, { cause: error });
}

export const sharedDemandNote = ({ topic, groupBy }: { topic: string; groupBy?: string }): string =>
  `records of the topic ${topic} have no field ${describeValue(groupBy)}, so all groups share them`;

/** Reads the messages of the demand's topic. `demandEntryOf` gives the item or point that an element stands for. */
export class DemandDecoder extends MessageDecoder {
  constructor({
    objective,
    input,
    registry,
    fieldWatch,
  }: Pick<DecoderOptions, 'objective' | 'input' | 'registry' | 'fieldWatch'>) {
    super({ objective, input, registry, fieldWatch, mapping: new DemandMapping(objective, input) });
  }

  override decode(message: MessageSpan): Decoded {
    const decoded = super.decode(message);
    return decoded.kind === 'error' ? { ...decoded, error: asDemandError(decoded.error) } : decoded;
  }
}
