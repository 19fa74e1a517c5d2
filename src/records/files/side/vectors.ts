import { describeValue, RecordError } from '../../../core/errors.js';
import type { Objective } from '../../../core/objective.js';
import { numberInText } from '../../../objectives/quantities.js';
import { splitFields } from '../../fields/field-list.js';
import { FieldPath, foldName } from '../../fields/field-path.js';
import { groupNameOf } from '../../fields/mapping.js';
import { parseJson } from '../../messages/json/parse.js';
import { type Bytes, openBytes } from '../bytes.js';
import { detectFormat, isJson, withBinaryTable } from '../formats.js';
import { Delivery, type ReadHandlers } from '../index.js';
import { withNullForNaN } from '../json/values.js';
import { openSource, type Source } from '../source.js';
import { openArff } from '../tables/arff.js';
import { ColumnFinder } from '../tables/columns.js';
import { openCsv } from '../tables/csv.js';
import { readTable, wantedColumns } from '../tables/index.js';
import { openPrinted } from '../tables/printed.js';
import type { Table } from '../tables/rows.js';
import { textOf } from '../text.js';
import type { SideOptions } from './open.js';

export interface ReferenceVector {
  point: number[];
  value: number;
  group?: string;
}

/** One try at reading a file of reference points, with the vector under `options.payload`. */
class VectorFile {
  readonly points: ReferenceVector[] = [];
  /** Unset if the user has given `value` another part. */
  private readonly valueName: string | undefined;

  constructor(
    private readonly source: Source,
    private readonly objective: Objective,
    private readonly options: SideOptions,
  ) {
    const taken = [...splitFields(options.payload ?? ''), options.groupBy ?? ''];
    this.valueName = taken.map(foldName).includes('value') ? undefined : 'value';
  }

  async read(): Promise<ReferenceVector[]> {
    const bytes = await openBytes(this.source);
    await this.readBytes(bytes).finally(() => bytes.close());
    return this.points;
  }

  private async readBytes(bytes: Bytes): Promise<unknown> {
    const { source, objective, options } = this;
    const reading = this.delivery({}, ({ element }, original) => this.addRecord(element.payload, original()));
    const wanted = [...wantedColumns(reading.options), 'value', ...(options.groupBy ? [options.groupBy] : [])];
    if (bytes.format) {
      const file = { ...reading, source, bytes, payloadName: options.payload ? undefined : objective.field };
      return withBinaryTable(bytes.format, file, (open) => this.addRows(open(wanted)));
    }
    const text = await textOf(bytes, options);
    const format = detectFormat(text);
    const lines = Object.assign(reading, { text, options: { ...reading.options, format } });
    if (isJson(format)) return reading.end(await (await import('../json/index.js')).readJson(lines));
    return this.addRows(format === 'arff' ? openArff(lines) : (openPrinted(lines) ?? openCsv(lines, wanted)));
  }

  private delivery(fields: { weight?: string; group?: string }, element: ReadHandlers['element']): Delivery {
    const { encoding, decimal, payload, groupBy = '' } = this.options;
    const otherFields = ['value', groupBy, groupBy.split('.')[0]!];
    const settings = { encoding, decimal, objective: this.objective, numberRows: true, isBarePayload: true };
    // The flags that a note may name do not reach this file.
    const note = (text: string): void =>
      void (text.includes(' --') || this.options.note?.(`${this.source.name}: ${text}`));
    return new Delivery(
      this.source.name,
      { ...settings, otherFields, fields: { ...fields, payload } },
      { element, note },
    );
  }

  /** The value is read as a row's weight is. The column `weight` then loses its name, and with it any part. */
  private async addRows(table: Table): Promise<void> {
    const { groupBy } = this.options;
    const finder = new ColumnFinder(this.source.name, table);
    const weight = this.valueName && finder.named(this.valueName) !== undefined ? this.valueName : undefined;
    const group = groupBy && finder.find(groupBy) !== undefined ? groupBy : undefined;
    const ignored = weight && finder.named('weight');
    const reading = this.delivery({ weight, group }, ({ element, group: name }) => {
      this.add(element.payload, weight ? element.weight : 1, group && name);
    });
    reading.end(
      await readTable(reading, { ...table, columns: table.columns.map((name, at) => (at === ignored ? '' : name)) }),
    );
  }

  private addRecord(point: unknown, text: string): void {
    const { groupBy } = this.options;
    // Long vectors are slow to parse, and most files have nothing more to find.
    const record = groupBy !== undefined || /value/i.test(text) ? parseJson(withNullForNaN(text)) : undefined;
    const find = (name: string | undefined): unknown => name && new FieldPath(name).find(record);
    const [value = 1, given] = [find(this.valueName), find(groupBy)];
    const group = groupNameOf(given);
    if (group === undefined && given !== undefined) {
      throw new RecordError('invalid-group', `field "${groupBy}": ${describeValue(given)} cannot name a group`);
    }
    this.add(point, numberInText(value), group);
  }

  private add(payload: unknown, value: unknown, group: string | undefined): void {
    const point = payload as number[];
    const [first = { point, group }] = this.points;
    if (point.length !== first.point.length) {
      const message = `this point has ${point.length} numbers, and the first has ${first.point.length}`;
      throw new RecordError('invalid-payload', message);
    }
    if ((group === undefined) !== (first.group === undefined)) {
      throw new RecordError('missing-field', `only some points have the field "${this.options.groupBy}"`);
    }
    if (typeof value !== 'number' || value < 0) {
      throw new RecordError('invalid-row', `a point's value must be a number ≥ 0, not ${describeValue(value)}`);
    }
    this.points.push({ point, value, ...(group !== undefined && { group }) });
  }
}

/** The points in a file of vectors. They are looked for under the input's own field first, and then under `vector`. */
export async function readReferenceVectors(
  path: string,
  vectors: Objective,
  options: SideOptions = {},
): Promise<ReferenceVector[]> {
  const source = await openSource(path);
  const file = new VectorFile(source, vectors, options);
  const points = await file.read().catch((error: unknown) => {
    if (options.payload === undefined || file.points.length > 0) throw error;
    return new VectorFile(source, vectors, { ...options, payload: undefined }).read();
  });
  if (options.groupBy !== undefined && points[0]!.group === undefined) {
    options.note?.(`${source.name} has no field ${describeValue(options.groupBy)}, so all groups share its points`);
  }
  return points;
}
