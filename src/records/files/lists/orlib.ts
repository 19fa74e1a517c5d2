import { ELEMENT_LIMITS } from '../../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { countTitleLines, eachLine, isComment, wholeNumberAt } from '../lines.js';
import { NumberReader } from '../numbers.js';
import { faultAt, mappingOf, positions, renderLines, type TextReading, type Render } from '../reading.js';

// OR-Library's set-cover files are a run of numbers in which line breaks mean nothing. Each column is an element,
// and its rows are its items.

interface Token {
  readonly text: string;
  readonly line: number;
}

/** Yields what it expects next, for messages, and is sent the token. */
type Grammar<Result = void> = Generator<string, Result, Token>;

interface Column {
  readonly cost: Token;
  readonly rows: string[];
}

class Parser {
  rowCount = 0;
  private readonly numbers;
  private readonly mapping;

  constructor(private readonly reading: TextReading) {
    this.numbers = new NumberReader(reading.options.decimal);
    this.mapping = mappingOf(reading.options.objective);
  }

  /** `m n`, the n costs, then for each row a count and that many columns. The whole matrix is held, to turn it. */
  *scp(): Grammar {
    const columnCount = yield* this.sizes();
    const columns: Column[] = [];
    while (columns.length < columnCount)
      columns.push({ cost: yield `the cost of column ${columns.length + 1}`, rows: [] });
    for (let row = 1; row <= this.rowCount; row++) {
      const name = String(row);
      for (const column of yield* this.list('columns', `row ${row}`, columnCount)) columns[column - 1]!.rows.push(name);
    }
    columns.forEach((column, index) => this.handOn(index + 1, column));
  }

  /** `m n`, then for each column its cost, a count and that many rows. */
  *rail(): Grammar {
    const columnCount = yield* this.sizes();
    for (let column = 1; column <= columnCount; column++) {
      const cost = yield `the cost of column ${column}`;
      this.handOn(column, { cost, rows: (yield* this.list('rows', `column ${column}`, this.rowCount)).map(String) });
    }
  }

  private *sizes(): Grammar<number> {
    this.rowCount = this.whole(yield 'the count of rows', 'the count of rows');
    const { layout } = this.reading;
    layout.parts = { id: "the column's number", weight: 'its cost', payload: 'its rows' };
    layout.items = positions(Math.min(this.rowCount, ELEMENT_LIMITS.entries));
    return this.whole(yield 'the count of columns', 'the count of columns');
  }

  private *list(entries: string, owner: string, most: number): Grammar<number[]> {
    const [counting, listing] = [`the count of ${entries} of ${owner}`, `one of the ${entries} of ${owner}`];
    const count = this.within(yield counting, counting, 0, most);
    const list: number[] = [];
    while (list.length < count) list.push(this.within(yield listing, listing, 1, most));
    return list;
  }

  private whole({ text, line }: Token, what: string): number {
    return wholeNumberAt(this.reading, line, text, what);
  }

  private within(token: Token, what: string, least: number, most: number): number {
    const value = this.whole(token, what);
    if (value >= least && value <= most) return value;
    const message = `expected ${what}, from ${least} to ${most}, not ${value}${otherLayout(this.reading)}`;
    throw faultAt(this.reading.text, token.line, message);
  }

  private handOn(id: number, { cost, rows }: Column): void {
    const { field } = this.reading.options.objective;
    const weight = (): number => {
      try {
        return this.numbers.read(cost.text);
      } catch (error) {
        if (error instanceof RecordError) error.message = `the cost of column ${id}: ${error.message}`;
        throw error;
      }
    };
    this.reading.take(
      cost.line,
      () => this.mapping.read({ id, weight: weight(), [field]: rows }),
      () => [cost.text, rows.length, ...rows].join(' '),
    );
  }
}

function otherLayout({ options }: TextReading): string {
  return `; if the file has the other layout, give --format ${options.format === 'orlib-scp' ? 'orlib-rail' : 'orlib-scp'}`;
}

async function feed(reading: TextReading, grammar: Grammar): Promise<void> {
  let expected = grammar.next();
  const skipped = countTitleLines(
    reading,
    (line) => /^\d[\d\s,;.]*$/.test(line),
    () => true,
  );
  await eachLine(reading, skipped, (text, line) => {
    if (isComment(text)) return;
    for (const token of text.split(/\s|;|,\s/.test(text) ? /,?[\s;]+/ : ',').filter(Boolean)) {
      if (expected.done) {
        throw faultAt(
          reading.text,
          line,
          `expected the end of the file, not ${describeValue(token)}${otherLayout(reading)}`,
        );
      }
      expected = grammar.next({ text: token, line });
    }
  });
  if (!expected.done) throw new UsageError(`${reading.text.name} ends before ${expected.value}${otherLayout(reading)}`);
}

export async function readRail(reading: TextReading): Promise<Render> {
  const parser = new Parser(reading);
  await feed(reading, parser.rail());
  return (texts) => renderLines([`${parser.rowCount} ${texts.length}`, ...texts]);
}

export async function readScp(reading: TextReading): Promise<Render> {
  const parser = new Parser(reading);
  await feed(reading, parser.scp());
  return (texts) => {
    const columns = texts.map((original) => original.split(' '));
    const rows = Array.from({ length: parser.rowCount }, (): number[] => []);
    columns.forEach((column, index) => column.slice(2).forEach((row) => rows[Number(row) - 1]!.push(index + 1)));
    const costs = columns.map(([cost]) => cost).join(' ');
    return renderLines([
      `${rows.length} ${columns.length}`,
      costs,
      ...rows.map((row) => [row.length, ...row].join(' ')),
    ]);
  };
}
