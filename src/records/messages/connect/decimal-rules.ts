// With no schema, Connect's JSON has a decimal as base64, which only `input.decimals` tells from text.
import { describeValue, RecordError } from '../../../core/errors.js';
import { asNumber, fromBase64, isBase64, isScaled } from '../../fields/decimals.js';
import { type FieldPath, foldName, isFields, setField } from '../../fields/field-path.js';
import type { DecimalText, FieldMapping } from '../../fields/mapping.js';
import type { Origin } from './change.js';
import { type Described, withNumbers } from './schema-decimals.js';
import { bringsSchema, isWrapper } from './wrapper.js';

/** A column holds text as it stands, or base64 with this scale. */
type Form = 'text' | number;

/** The form of each named column. `text` alone is for all columns, and a scale alone is the weight's. */
export type DecimalsOption = Form | Readonly<Record<string, Form>>;

export const CONNECTOR_SETTINGS = 'set decimal.handling.mode=double or schemas.enable=true on the connector';

const lastName = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

export const columnOf = (path: FieldPath): string => lastName(path.text);

/** What `input.decimals` says. A column is known by its own name, at any depth of a key or a value. */
export class DecimalRules {
  readonly weight: Form | undefined;
  /** By folded name, the scales of the named columns. */
  readonly scales = new Map<string, number>();
  private readonly texts = new Set<string>();

  constructor(
    readonly option: DecimalsOption | undefined,
    private readonly mapping: FieldMapping,
  ) {
    for (const [path, form] of typeof option === 'object' ? Object.entries(option) : []) {
      for (const name of [path, lastName(path)].map(foldName)) {
        if (form === 'text') this.texts.add(name);
        else this.scales.set(name, form);
      }
    }
    this.weight = typeof option === 'number' ? option : this.formOf(columnOf(mapping.weight));
  }

  formOf(column: string): Form | undefined {
    if (typeof this.option !== 'object') return this.option === 'text' ? 'text' : undefined;
    const name = foldName(lastName(column));
    return this.texts.has(name) ? 'text' : this.scales.get(name);
  }

  /** Turns a key's or a value's decimals into numbers, in place. A wrapper's own schema is left to `unwrap`. */
  read(value: unknown, described: Described | undefined): unknown {
    if (described) return withNumbers(value, described.decimals);
    if (this.scales.size === 0 || bringsSchema(value)) return value;
    // A key that is one bare value stands for the id's column.
    const scale = this.scales.get(foldName(columnOf(this.mapping.id)));
    return isWrapper(value)
      ? { ...value, payload: this.withScales(value.payload, scale) }
      : this.withScales(value, scale);
  }

  /** `scale` is for the value itself. */
  private withScales(value: unknown, scale: number | undefined): unknown {
    if (isScaled(value)) return value;
    if (Array.isArray(value)) return value.map((entry) => this.withScales(entry, scale));
    if (!isFields(value)) return scale === undefined ? value : fromBase64(value, scale);
    for (const [name, field] of Object.entries(value)) {
      setField(value, name, this.withScales(field, this.scales.get(foldName(name))));
    }
    return value;
  }

  /** How to read text where a number is due. Undefined leaves that to the mapping. */
  textReader(origin: Origin): DecimalText | undefined {
    if (origin === 'typed') return undefined;
    return origin === 'connect' || this.option !== undefined ? this.fromConnect : this.fromAnywhere;
  }

  /** Some base64, such as "1234", is a number too, and none tells its scale. */
  private readonly fromConnect: DecimalText = (text, part) => {
    const { mapping, weight } = this;
    if (part === 'weight' && typeof weight === 'number') return fromBase64(text, weight);
    if (!isBase64(text)) return asNumber(text);
    const columns = mapping.pathsOf(part).map(columnOf);
    const unnamed = columns.filter((column) => this.formOf(column) === undefined);
    if (unnamed.length === 0) return asNumber(text);

    const isNumberToo = typeof asNumber(text) === 'number';
    const doubt = isNumberToo
      ? 'may be a number or a decimal in base64, and there is no schema to say which'
      : 'looks like a decimal in base64, and there is no schema to give its scale';
    const example = `{${unnamed.map((column) => `${column}: SCALE`).join(', ')}}`;
    const option = `set input.decimals to ${isNumberToo ? 'text or ' : ''}the column's scale, as ${example}`;
    const code = part === 'weight' ? 'invalid-weight' : 'invalid-payload';
    throw new RecordError(code, `the ${part} ${describeValue(text)} ${doubt}; ${option}, or ${CONNECTOR_SETTINGS}`);
  };

  /** A flattened row may bear no mark of its connector. Its padding still shows that a text is base64. */
  private readonly fromAnywhere: DecimalText = (text, part) =>
    text.endsWith('=') ? this.fromConnect(text, part) : text;
}
