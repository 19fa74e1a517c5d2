import { readElement } from '../../../core/element.js';
import { describeValue, tryOut, UsageError } from '../../../core/errors.js';
import { foldName } from '../../fields/field-path.js';
import { DEFAULT_GROUP, groupNameOf, type GroupedElement } from '../../fields/mapping.js';
import { withRefusedId } from '../../fields/refused-id.js';
import { kindOfMark } from '../cells/marks.js';
import { refusing } from '../lines.js';
import { looksLikeMoney, NumberReader } from '../numbers.js';
import { faultAt, mappingOf, type Reading, type Render } from '../reading.js';
import { hashText } from '../repeats/hashes.js';
import { askedReader } from './asked.js';
import { chromosomeCheck } from './chromosomes.js';
import { ColumnFinder } from './columns.js';
import { fieldsReader } from './fields.js';
import { findParts, type Parts } from './parts.js';
import { payloadReader } from './payloads.js';
import { checkRow, readCell, readNumber, rehearse, type Row, type Table } from './rows.js';
import { eachDataRow, hasTotalsLabel, type Totals } from './totals.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';

/** Checks a row's parts. A fault is told in the user's own column names. */
function elementReader({ options: { objective } }: Reading, table: Table, parts: Parts) {
  const nameOf = (index: number | undefined, unnamed: string): string => table.columns[index ?? -1] || `(${unnamed})`;
  const id = nameOf(parts.id, 'id');
  const weight = nameOf(parts.weight, 'weight');
  const group = parts.group === undefined ? undefined : nameOf(parts.group, 'group');
  let payload = [...new Set([parts.payload[0], parts.payload.at(-1)])].map((at) => nameOf(at, 'payload')).join('..');
  if ([id, weight, group].includes(payload)) payload += ` (${objective.field})`;
  const mapping = mappingOf(objective, { id, weight, payload, group });

  return (row: Row, position: number, rowWeight: number, rowPayload: unknown): GroupedElement => {
    const rowGroup = parts.group === undefined ? DEFAULT_GROUP : readCell(table, row, parts.group, String);
    const rowId = parts.id === undefined ? position : readCell(table, row, parts.id, String);
    const element = tryOut(() => readElement(objective, rowId, rowWeight, rowPayload));
    if (element && (group === undefined || groupNameOf(rowGroup) !== undefined)) return { group: rowGroup, element };
    const record = { [weight]: rowWeight, [payload]: rowPayload, [group ?? id]: rowGroup, [id]: rowId };
    return mapping.read(record, parts.id === undefined ? position : undefined);
  };
}

function describeParts(reading: Reading, { columns, parts: given }: Table, parts: Parts): void {
  const column = (index: number | undefined): string | undefined =>
    index === undefined ? undefined : columns[index] ? spanOf([columns[index]]) : `column ${index + 1}`;
  reading.layout.parts = {
    id: column(parts.id) ?? "the row's number",
    weight: column(parts.weight),
    payload: spanOf(parts.payload.map((index) => columns[index]!)) + (parts.isJoined ? ' together' : ''),
    quantity: column(parts.quantity),
    group: column(parts.group),
    ...given,
  };
}

/** In a matrix that is to be turned, a row of costs would pass for an item. */
function checkForWeightsRow(reading: Reading, table: Table, { id = 0, payload }: Parts): void {
  const row = table.sample.find(
    ({ cells }) =>
      COLUMN_NAMES.weight.test(foldName(cells[id] ?? '')) &&
      payload.some((at) => kindOfMark(cells[at] ?? '') === 'number' || looksLikeMoney(cells[at] ?? '')),
  );
  if (!row || reading.options.cells) return;
  const message = `${describeValue(row.cells[id])} looks like weights; name it with --weight, or give --cells amounts if it is an item`;
  throw faultAt(reading, row.line, message, reading.layout.unit);
}

export async function readTable(reading: Reading, whole: Table): Promise<Render> {
  const { decimal, transpose, fields, missing, isWeightless } = reading.options;
  const parts = findParts(reading, whole);
  describeParts(reading, whole, parts);
  // In a matrix that is to be turned, the weights are a row.
  const weightsLabel =
    transpose && parts.payload.length > 1 && !parts.isJoined ? foldName(fields?.weight ?? 'weight') : undefined;
  const holdsWeights = (row: Row): boolean =>
    weightsLabel !== undefined && foldName(row.cells[parts.id ?? 0] ?? '') === weightsLabel;
  const isData = (row: Row): boolean => !holdsWeights(row) && !hasTotalsLabel(row);
  const table = { ...whole, sample: whole.sample.some(isData) ? whole.sample.filter(isData) : whole.sample };

  if (weightsLabel !== undefined && !whole.sample.some(holdsWeights)) checkForWeightsRow(reading, table, parts);

  const numbers = new NumberReader(decimal, table.pointIsUsual);
  const readMoney = (cell: string): number => numbers.readMoney(cell);
  const readWeight = (row: Row): number =>
    parts.weight === undefined || isWeightless ? 1 : readNumber(table, row, parts.weight, readMoney);
  rehearse(whole, [readWeight]);
  const readPayload = payloadReader(reading, table, parts, numbers);
  rehearse(table, [readPayload]);
  const elementOf = elementReader(reading, table, parts);

  const takeWeights = (row: Row): void => {
    const weights = new Map(parts.payload.map((at) => [table.columns[at], readNumber(table, row, at, readMoney)]));
    reading.layout.columnWeights = {
      origin: `the row ${describeValue(row.cells[parts.id ?? 0])}`,
      of: (id) => weights.get(id),
    };
  };
  const checkChromosome = chromosomeCheck(reading, table, parts);
  let position = 0;
  let current: Row | undefined;
  let fieldsOf: ReturnType<typeof fieldsReader> | undefined;
  reading.layout.fields = () => current && (fieldsOf ??= fieldsReader(reading, table, parts))(current);
  const { sieve } = reading;
  const recordOf =
    sieve && askedReader(sieve, table, { finder: new ColumnFinder(reading.name, table), numbers, missing });
  const idIn = (row: Row): unknown => (parts.id === undefined ? position : readCell(table, row, parts.id, String));
  const read = (row: Row): GroupedElement | undefined => {
    position++;
    current = row;
    try {
      checkRow(table, row);
      const record = recordOf?.(row);
      if (record && !reading.admits(record, () => idIn(row))) return undefined;
      checkChromosome?.(row);
      const found = elementOf(row, position, readWeight(row), readPayload(row));
      return sieve?.rules ? { group: found.group, element: sieve.rules.on(found.element, record!) } : found;
    } catch (error) {
      throw withRefusedId(error, () => idIn(row));
    }
  };
  // A typed row has no text to hash, so each counts as unlike all others.
  const contentOf = (row: Row): number | undefined =>
    !reading.ids || parts.id === undefined ? undefined : row.values ? position : hashText(row.original);
  const summed = parts.weight ?? parts.payload[0]!;
  const totals: Totals = {
    amountOf: ({ cells }) => Number(cells[summed]?.replace(',', '.')),
    needed: parts.payload,
  };
  await eachDataRow({ note: reading.note, unit: reading.layout.unit }, table, totals, (row) => {
    if (holdsWeights(row)) return refusing(reading, row.line, () => takeWeights(row));
    reading.take(
      row.line,
      () => read(row),
      () => row.original,
      contentOf(row),
    );
  });
  if (transpose && fields?.weight !== undefined && !reading.layout.columnWeights) {
    throw new UsageError(
      `${reading.name} has no row ${describeValue(fields.weight)}, which --weight names with --transpose`,
    );
  }
  return table.render;
}
