import type { Element } from '../../core/element.js';
import { describeValue, RecordError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import { LARGEST_QUANTITY } from '../../objectives/quantities.js';
import { asNumber } from '../fields/decimals.js';
import { FieldPath, type Fields } from '../fields/field-path.js';
import {
  type DecimalText,
  FieldMapping,
  type GroupedElement,
  type MappingOptions,
  required,
} from '../fields/mapping.js';

/** The group of a record that lacks the field of `groupBy`, and so counts in every group. No group has this name. */
export const ALL_GROUPS = '';

/** One item or point to be served. */
export interface DemandEntry {
  readonly id: string;
  readonly value: number;
  readonly need?: number;
  readonly point?: readonly number[];
  readonly vector?: readonly number[];
  readonly fields?: Element['fields'];
}

/** An entry travels as an element, whose weight is its value and whose payload is the rest. */
export const demandEntryOf = ({ id, weight, payload, fields }: Element): DemandEntry => ({
  id,
  value: weight,
  ...(payload as object),
  ...(fields && { fields }),
});

const isItem = (objective: Objective): boolean => payloadKindOf(objective) === 'items';

/** A wanted item has no payload, so its numbers tell a record from the envelope around it. */
const WANTED_ITEM = { field: 'numbers', payloadKind: 'other', parse: () => undefined } as const;

/** Finds an item or a point of the demand in a record of the user's own shape. */
export class DemandMapping extends FieldMapping {
  override readonly weight: FieldPath;
  /** Undefined for an objective that has no needs. */
  readonly need: FieldPath | undefined;
  /** The payload's name, which is undefined for a wanted item. */
  readonly place: string | undefined;
  private readonly needIsRequired: boolean;

  constructor(objective: Objective, { fields = {}, groupBy, where, rules }: MappingOptions) {
    const { id, value, need } = fields;
    const place = isItem(objective) ? undefined : objective.field;
    const payload = place ? { [place]: fields[place] } : { [WANTED_ITEM.field]: need ?? value ?? 'value' };
    super(place ? objective : { ...objective, ...WANTED_ITEM }, {
      fields: { id, weight: value, ...payload },
      groupBy,
      where,
      rules,
    });
    this.place = place;
    this.weight = new FieldPath(value ?? 'value');
    this.need = place === 'vector' ? undefined : new FieldPath(need ?? 'need');
    this.needIsRequired = need !== undefined;
    if (this.need) this.otherFields.push(this.need);
  }

  override pathsOf(part: string): readonly FieldPath[] {
    return part === 'need' && this.need ? [this.need] : super.pathsOf(part);
  }

  override read(given: unknown, id?: unknown, decimalText?: DecimalText): GroupedElement {
    const { group, element } = super.read(given, id, decimalText);
    checkQuantity('value', this.weight, element.weight);
    const need = this.readNeed(this.fieldsOf(given) as Fields, decimalText);
    const payload = { ...(need !== undefined && { need }), ...(this.place && { [this.place]: element.payload }) };
    return { group, element: { ...element, payload } };
  }

  protected override findPayload(record: Fields): unknown {
    return this.place ? super.findPayload(record) : record;
  }

  protected override readGroup(record: Fields): string {
    return this.group && this.group.find(record) === undefined ? ALL_GROUPS : super.readGroup(record);
  }

  private readNeed(record: Fields, decimalText?: DecimalText): number | undefined {
    const { need } = this;
    if (!need || (!this.needIsRequired && (need.find(record) ?? null) === null)) return undefined;
    const written = required(need, 'need', record);
    const number = asNumber(decimalText && typeof written === 'string' ? decimalText(written, 'need') : written);
    return checkQuantity('need', need, number);
  }
}

function checkQuantity(part: 'value' | 'need', path: FieldPath, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= LARGEST_QUANTITY) return value + 0;
  const fault = `the ${part} must be a number from 0 to ${LARGEST_QUANTITY}, not ${describeValue(value)}`;
  throw new RecordError(part === 'value' ? 'invalid-weight' : 'invalid-payload', `field "${path.text}": ${fault}`);
}
