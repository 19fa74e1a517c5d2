import { describeValue, RecordError } from '../../../core/errors.js';
import type { Objective } from '../../../core/objective.js';
import { splitFields } from '../../fields/field-list.js';
import { foldName } from '../../fields/field-path.js';
import { groupNameOf } from '../../fields/mapping.js';
import { parseJson } from '../../messages/json/parse.js';
import { readRecords } from '../index.js';
import { withNullForNaN } from '../json/values.js';
import type { FileFields } from '../options.js';
import type { Reading, Render } from '../reading.js';
import { openSource, type Source } from '../source.js';
import { ColumnFinder } from '../tables/columns.js';
import { type Row, sampleOf, type Table } from '../tables/rows.js';
import { readTable } from '../tables/table.js';
import type { Extras } from './demand-rows.js';
import { columnNamed, fieldNamed, namesOf, type SideOptions } from './open.js';
import { readPointValue } from './place.js';
import { PointIds } from './point-ids.js';

export interface ReferenceVector extends Extras {
  id: string;
  point: number[];
  value: number;
  group?: string;
}

/** A column that is named as ids are, or else a first column of different words. */
function idColumn(finder: ColumnFinder, table: Table, options: SideOptions): number | undefined {
  const labels = sampleOf(table, 0);
  const isLabels = new Set(labels).size === labels.length && labels.every((cell) => /^\p{L}/u.test(cell));
  return columnNamed(finder, namesOf('id', options)) ?? (isLabels ? 0 : undefined);
}

/** One try at reading a file of reference points, with the vector under `options.payload`. */
class VectorFile {
  readonly points: ReferenceVector[] = [];
  /** Without a name that the user has given another part. */
  private readonly valueNames: string[];
  /** Set if the file is a table. */
  private columns: FileFields | undefined;
  /** In a table, that of the row at hand. */
  private rowId: string | undefined;
  /** Those of the record at hand. */
  private extras: Extras = {};
  private readonly ids = new PointIds();

  constructor(
    private readonly source: Source,
    private readonly objective: Objective,
    private readonly options: SideOptions,
  ) {
    const taken = [...splitFields(options.payload ?? ''), options.groupBy ?? ''];
    this.valueNames = namesOf('value', options).filter((name) => !taken.map(foldName).includes(foldName(name)));
  }

  async read(): Promise<ReferenceVector[]> {
    const { encoding, decimal, payload, groupBy, where, rules, sparedFields, keepsFields } = this.options;
    const otherFields = [...this.valueNames, ...namesOf('id', this.options), ...(groupBy ? [groupBy] : [])];
    const settings = { encoding, decimal, objective: this.objective, numberRows: true, isBarePayload: true };
    await readRecords(
      this.source,
      { ...settings, where, rules, sparedFields, keepsFields, otherFields, fields: { payload } },
      {
        note: (text) => this.note(text),
        readRows: (reading, table) => this.readRows(reading, table),
        filtered: () => this.ids.skip(),
        element: ({ element, group }, original, place) => {
          const { fields } = element;
          this.extras = { ...(fields && { fields }), ...(keepsFields && { record: place?.layout.fields?.() }) };
          if (!this.columns) return this.addRecord(element.payload, original());
          this.add(this.rowId, element.payload, this.columns.weight ? element.weight : 1, this.columns.group && group);
        },
      },
    );
    for (const note of this.ids.notes(this.options)) this.note(note);
    return this.points;
  }

  /** Of the flags that a note may name, only `--encoding` reaches this file, and that note names the file itself. */
  private note(text: string): void {
    if (text.includes('; --encoding ')) this.options.note?.(text);
    else if (!text.includes(' --')) this.options.note?.(`${this.source.name}: ${text}`);
  }

  /** The value is read as a row's weight is. The column `weight` then loses its name, and with it any part. */
  private readRows(reading: Reading, table: Table): Promise<Render> {
    const { payload, groupBy } = this.options;
    const finder = new ColumnFinder(this.source.name, table);
    const weight = this.valueNames.find((name) => finder.named(name) !== undefined);
    const group = groupBy && finder.find(groupBy) !== undefined ? groupBy : undefined;
    const ignored = weight && foldName(weight) !== 'weight' && finder.named('weight');
    const ownId = this.options.demandFields?.id;
    const unread = [ignored, ownId && finder.named(ownId)];
    this.columns = { weight, payload, group };
    Object.assign(reading, { options: { ...reading.options, fields: this.columns } });
    const id = idColumn(finder, table, this.options);
    const check = (row: Row): void => {
      this.rowId = row.cells[id ?? -1];
      table.check?.(row);
    };
    const columns = table.columns.map((name, at) => (unread.includes(at) ? '' : name));
    return readTable(reading, { ...table, columns, check });
  }

  private addRecord(point: unknown, text: string): void {
    const { groupBy, demandFields } = this.options;
    // Long vectors are slow to parse, and most files have nothing more to find.
    const record =
      (groupBy ?? demandFields) !== undefined || /value|"(id|name)"/i.test(text)
        ? parseJson(withNullForNaN(text))
        : undefined;
    const names = [namesOf('id', this.options), this.valueNames, groupBy ? [groupBy] : []];
    const [id, value, given] = names.map((some) => fieldNamed(some)(record));
    const group = groupNameOf(given);
    if (group === undefined && given !== undefined) {
      throw new RecordError('invalid-group', `field "${groupBy}": ${describeValue(given)} cannot name a group`);
    }
    this.add(id, point, value, group);
  }

  private add(id: unknown, payload: unknown, value: unknown, group: string | undefined): void {
    const point = payload as number[];
    const [first = { point, group }] = this.points;
    if (point.length !== first.point.length) {
      const message = `this point has ${point.length} numbers, and the first has ${first.point.length}`;
      throw new RecordError('invalid-payload', message);
    }
    if ((group === undefined) !== (first.group === undefined)) {
      throw new RecordError('missing-field', `only some points have the field "${this.options.groupBy}"`);
    }
    const inGroup = group !== undefined && { group };
    this.points.push({ id: this.ids.next(id, group), point, value: readPointValue(value), ...inGroup, ...this.extras });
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
