import type { Dice } from './fuzz.js';
import { listOf } from './messages.js';

/** A random schema, with a maker of its values: as avsc writes them, and as a reader should give them. */
export interface Shape {
  schema: unknown;
  make(): [written: unknown, read: unknown];
}

const LONGS = [0, -1, 63, 64, -65, 2 ** 31 - 1, 2 ** 31, 2 ** 48, -(2 ** 48) - 1, 2 ** 53 - 1, 1 - 2 ** 53];
const BIG_LONGS = [2n ** 53n + 1n, -(2n ** 53n), 1_700_000_000_123_456_789n, 2n ** 63n - 1n, -(2n ** 63n)];
const ODD_TEXTS = ['', 'é', '😀', '\uFEFFa', '__proto__', 'n'.repeat(257), 'n'.repeat(4097)];
const ODD_DOUBLES = [0, -0, -1, NaN, Infinity, 1e300, 1e301, 5e-324];

export class AvroShapes {
  private names = 0;

  constructor(
    private readonly dice: Dice,
    private readonly oddity: number,
  ) {}

  private odd = () => this.dice.chance(this.oddity);

  private plain = (schema: unknown, make: () => unknown): Shape => ({
    schema,
    make: () => Array(2).fill(make()) as [unknown, unknown],
  });

  null = () => this.plain('null', () => null);
  boolean = () => this.plain('boolean', () => this.dice.chance(0.5));
  int = () => this.plain('int', () => (this.odd() ? -(2 ** 31) : this.dice.below(100)));
  long = () => this.plain('long', () => (this.odd() ? this.dice.pick([...LONGS, ...BIG_LONGS]) : this.dice.below(100)));
  float = () => this.plain('float', () => Math.fround(this.dice.below(1000) / 7));
  double = () => this.plain('double', () => (this.odd() ? this.dice.pick(ODD_DOUBLES) : this.dice.below(1000) / 7));
  string = () => this.plain('string', () => (this.odd() ? this.dice.pick(ODD_TEXTS) : `${this.dice.below(60)}`));

  enum = () => {
    const symbols = ['NORTH', 'SOUTH', 'EAST'];
    return this.plain({ type: 'enum', name: `E${this.names++}`, symbols }, () => this.dice.pick(symbols));
  };

  bytes = (): Shape => ({
    schema: this.dice.pick(['bytes', { type: 'fixed', name: `F${this.names++}`, size: 2 }]),
    make: () =>
      this.dice.pick<[Buffer, string]>([
        [Buffer.from('ab'), 'ab'],
        [Buffer.of(0xff, 1), '0xff01'],
      ]),
  });

  decimal = (): Shape => {
    const [scale, isFixed] = [this.dice.below(6), this.dice.chance(0.5)];
    const under = isFixed ? { type: 'fixed', name: `D${this.names++}`, size: 8 } : { type: 'bytes' };
    const make = (): [Buffer, number] => {
      const unscaled = this.dice.below(1e6) - (this.odd() ? 1e6 : 0);
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64BE(BigInt(unscaled));
      return [isFixed ? bytes : bytes.subarray(this.dice.below(5)), Number(`${unscaled}e-${scale}`)];
    };
    return { schema: { ...under, logicalType: 'decimal', precision: 18, scale }, make };
  };

  nullable = (shape: Shape): Shape => {
    if (shape.schema === 'null' || Array.isArray(shape.schema)) return shape;
    const schema = this.dice.shuffle(['null', shape.schema]);
    return { schema, make: () => (this.odd() ? [null, null] : shape.make()) };
  };

  textOrNumber = (): Shape => {
    const branches = [this.string(), this.int()];
    return { schema: ['string', 'int'], make: () => this.dice.pick(branches).make() };
  };

  array = (item: Shape, most = 5): Shape => ({
    schema: listOf(item.schema),
    make: () => {
      const pairs = this.dice.some(this.odd() && this.odd() ? most * most : most, item.make);
      return [pairs.map(([written]) => written), pairs.map(([, read]) => read)];
    },
  });

  map = (value: Shape): Shape => ({
    schema: { type: 'map', values: value.schema },
    make: () => this.fill(this.dice.some(2, (index) => [`key${index}`, value])),
  });

  record = (fields: [string, Shape][]): Shape => ({
    schema: {
      type: 'record',
      name: `R${this.names++}`,
      fields: fields.map(([name, shape]) => ({ name, type: shape.schema })),
    },
    make: () => this.fill(fields),
  });

  any = (depth = 3): Shape => {
    const { null: nothing, boolean, int, long, float, double, string, bytes, decimal, textOrNumber } = this;
    const leaves = [nothing, boolean, int, long, float, double, string, bytes, decimal, textOrNumber, this.enum];
    const inner = () => this.any(depth - 1);
    const containers = [
      () => this.array(inner(), 2),
      () => this.map(inner()),
      () => this.nullable(inner()),
      () => this.record(this.dice.some(3, (index) => [`f${index}`, inner()])),
    ];
    return this.dice.pick(depth > 0 && this.dice.chance(0.5) ? containers : leaves)();
  };

  /** A record for the fields id, weight and region, with its items at serves.items. */
  element(): Shape {
    const { dice } = this;
    const maybeNull = (shape: Shape) => (dice.chance(0.3) ? this.nullable(shape) : shape);
    const name = () => maybeNull(dice.pick([this.string, this.string, this.long, this.enum, this.textOrNumber])());
    const weight = () => maybeNull(dice.pick([this.double, this.float, this.int, this.long, this.decimal])());
    const fields = (makers: Record<string, () => Shape>) => {
      const wanted = Object.entries(makers).flatMap(([field, make]): [string, Shape][] => [
        ...(this.odd() ? [] : [[field, this.odd() ? this.any() : make()] as [string, Shape]]),
        ...(this.odd() ? [[field.toUpperCase(), make()] as [string, Shape]] : []),
      ]);
      const others = dice.some(2, (index): [string, Shape] => [`other${index}`, this.any()]);
      return this.record(dice.shuffle([...wanted, ...others]));
    };
    const serves = () => maybeNull(fields({ items: () => maybeNull(this.array(name(), dice.pick([5, 5, 20]))) }));
    return fields({ id: name, weight, region: name, serves });
  }

  private fill(fields: [string, Shape][]): [unknown, unknown] {
    const made = fields.map(([name, shape]) => [name, shape.make()] as const);
    return [0, 1].map((side) => Object.fromEntries(made.map(([name, pair]) => [name, pair[side]]))) as [object, object];
  }
}
