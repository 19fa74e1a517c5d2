import { describeValue, RecordError } from '../../../core/errors.js';
import { asNumber, fromBase64, isBase64 } from '../../fields/decimals.js';
import type { DecimalText } from '../../fields/mapping.js';
import type { Origin } from './change.js';

/** How JSON with no schema writes decimals: as their digits, or in base64, in which the weight has this scale. */
export type DecimalsOption = 'text' | number;

const CONNECTOR_SETTINGS = 'set decimal.handling.mode=double or value.converter.schemas.enable=true on the connector';

/** Some base64, such as "1234", is a number too, and none tells its scale. */
const refuseBase64: DecimalText = (text, part) => {
  if (!isBase64(text)) return asNumber(text);
  const isNumberToo = typeof asNumber(text) === 'number';
  const doubt = isNumberToo
    ? 'may be a number or a decimal in base64, and there is no schema to say which'
    : 'looks like a decimal in base64, and there is no schema to give its scale';
  const choices = [...(isNumberToo ? ['text'] : []), ...(part === 'weight' ? ["the column's scale"] : [])];
  const option = choices.length > 0 ? `, or set input.decimals to ${choices.join(' or ')}` : '';
  const code = part === 'weight' ? 'invalid-weight' : 'invalid-payload';
  throw new RecordError(code, `the ${part} ${describeValue(text)} ${doubt}; ${CONNECTOR_SETTINGS}${option}`);
};

/** A flattened row may bear no mark of its connector. Its padding still shows that a text is base64. */
const refusePadded: DecimalText = (text, part) => (text.endsWith('=') ? refuseBase64(text, part) : text);

/** How to read text where a number is due. Undefined leaves that to the mapping. */
export function decimalTextFor(option: DecimalsOption | undefined, origin: Origin): DecimalText | undefined {
  if (origin === 'typed') return undefined;
  if (option === 'text') return asNumber;
  if (option === undefined) return origin === 'connect' ? refuseBase64 : refusePadded;
  return (text, part) => (part === 'weight' ? fromBase64(text, option) : refuseBase64(text, part));
}
