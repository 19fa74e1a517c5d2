import { parse } from 'npyjs';
import { UsageError } from '../../../core/errors.js';
import { peek, readWhole, type Bytes, type Chunks } from '../bytes.js';
import { positions } from '../reading.js';
import { MAX_SAMPLE_ROWS, TypedRow, type Row, type Table, type TableFile } from '../tables/rows.js';
import { renderAsCsv } from '../tables/write.js';

const MAX_HEADER_BYTES = 64 * 1024;
const MAX_COLUMNS = 1_000_000;
/** An array in Fortran's order has each row's numbers all over the file, so it is held. */
const MAX_HELD_BYTES = 1024 * 1024 * 1024;
const BATCH_BYTES = 256 * 1024;

type Numbers = ArrayLike<number | bigint | boolean>;
type Values = (number | bigint)[];

/** The library reads whole files, so each batch of rows goes to it behind a copy of the header. */
const decode = (header: Buffer, data: Buffer): ReturnType<typeof parse> => {
  const file = new Uint8Array(header.length + data.length);
  file.set(header);
  file.set(data, header.length);
  return parse(file.buffer);
};

class NpyArray {
  readonly header: Buffer;
  readonly rows: number;
  readonly width: number;
  private readonly rowBytes: number;
  private readonly isByColumn: boolean;

  constructor(
    private readonly name: string,
    head: Buffer,
  ) {
    const length = head.length < 12 ? Infinity : head[6] === 1 ? 10 + head.readUInt16LE(8) : 12 + head.readUInt32LE(8);
    if (length > head.length) throw new UsageError(`${name} is damaged or cut short: its header does not end`);
    this.header = head.subarray(0, length);
    const [, order, size] = /'descr': *'([<|>])[biuf](1|2|4|8)'/.exec(this.header.toString('latin1')) ?? [];
    if (size === undefined || order === '>') {
      throw new UsageError(
        `${name} holds no plain little-endian numbers; save it with astype(float), or as Parquet or CSV`,
      );
    }
    const { shape, fortranOrder } = decode(this.header, Buffer.alloc(0));
    [this.rows = 0, this.width = 1] = shape;
    if (shape.length !== 2 || !shape.every(Number.isSafeInteger) || !(this.width > 0 && this.width <= MAX_COLUMNS)) {
      const most = MAX_COLUMNS.toLocaleString('en-US');
      throw new UsageError(
        `${name} has the shape (${shape.join(', ')}); reshape it to a row for each element, of 1 to ${most} numbers`,
      );
    }
    this.rowBytes = this.width * Number(size);
    this.isByColumn = fortranOrder;
  }

  /** Each batch makes its rows as they are asked for. */
  async *batches(chunks: Chunks): AsyncGenerator<Iterable<Values>> {
    const { header, rowBytes, rows, width } = this;
    let [left, skipped] = [rows, header.length];
    if (this.isByColumn) {
      const whole = await readWhole(this.name, chunks, MAX_HELD_BYTES, "an array in Fortran's order");
      this.checkEnd(whole.length - skipped - rows * rowBytes);
      const numbers = decode(header, whole.subarray(skipped)).data as unknown as Numbers;
      const step = Math.ceil(BATCH_BYTES / rowBytes);
      for (let row = 0; row < rows; row += step) yield this.rowsOf(numbers, row, Math.min(rows, row + step), 1, rows);
      return;
    }
    let pieces: Buffer[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      pieces.push(chunk.subarray(skipped));
      [size, skipped] = [size + pieces.at(-1)!.length, 0];
      const count = Math.min(left, Math.floor(size / rowBytes));
      if (count === 0 && left > 0) continue;
      const data = Buffer.concat(pieces);
      [pieces, size, left] = [[data.subarray(count * rowBytes)], size - count * rowBytes, left - count];
      if (left === 0) this.checkEnd(size);
      yield this.rowsOf(
        decode(header, data.subarray(0, count * rowBytes)).data as unknown as Numbers,
        0,
        count,
        width,
        1,
      );
    }
    this.checkEnd(-left);
  }

  private *rowsOf(numbers: Numbers, first: number, end: number, rowStep: number, step: number): Iterable<Values> {
    for (let row = first; row < end; row++) {
      const values = new Array<number | bigint>(this.width);
      for (let at = 0; at < values.length; at++) {
        const value = numbers[row * rowStep + at * step]!;
        values[at] = typeof value === 'bigint' && !Number.isSafeInteger(Number(value)) ? value : Number(value);
      }
      yield values;
    }
  }

  private checkEnd(excess: number): void {
    if (excess < 0) throw new UsageError(`${this.name} is cut short: it ends before its ${this.rows} rows do`);
    if (excess > 0) throw new UsageError(`${this.name} holds more than one array; join them with numpy.concatenate`);
  }
}

/** A NumPy array of two dimensions, with an element in each row. */
export async function openNpy(file: TableFile, bytes: Bytes): Promise<Table> {
  const [head, chunks] = await peek(bytes.chunks, MAX_HEADER_BYTES);
  const array = new NpyArray(file.name, head);
  const { payloadName } = file;
  const batches = array.batches(chunks);
  let line = 0;
  const rowOf = (values: Values): Row => (line++, new TypedRow(payloadName ? [line, values] : values, line));
  const first = await batches.next();
  const firstRows = first.done ? [] : Array.from(first.value, rowOf);
  const columns = payloadName ? ['id', payloadName] : positions(array.width);
  return {
    columns,
    hasHeader: payloadName !== undefined,
    parts: payloadName ? { id: "the row's number", payload: `its ${array.width} numbers` } : undefined,
    sample: firstRows.slice(0, MAX_SAMPLE_ROWS),
    render: renderAsCsv(file, payloadName ? columns : undefined),
    async eachRow(visit) {
      firstRows.forEach((row) => visit(row));
      for await (const batch of batches) {
        await bytes.pace();
        for (const values of batch) visit(rowOf(values));
      }
    },
  };
}
