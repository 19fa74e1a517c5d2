type Point = readonly number[];

/** Gives a row to each point of a list, and the same one to its exact copies. */
export class Distinct {
  /** By row. */
  readonly points: Point[] = [];
  /** By row: where it stands in the list. */
  private readonly places: number[][] = [];
  /** By a checksum. */
  private readonly rows = new Map<number, number>();
  private readonly factors: Float64Array;

  constructor(private readonly list: readonly Point[]) {
    this.factors = Float64Array.from(list[0]!, (_, axis) => Math.sin(axis + 1));
    list.forEach((point, place) => {
      const checksum = this.checksumOf(point);
      const row = this.rowOf(point, checksum);
      if (row !== undefined) return void this.places[row]!.push(place);
      this.rows.set(checksum, this.points.push(point) - 1);
      this.places.push([place]);
    });
  }

  /** It may miss a point whose checksum another has too. */
  rowOf(point: Point, checksum = this.checksumOf(point)): number | undefined {
    const row = this.rows.get(checksum);
    if (row === undefined) return undefined;
    const known = this.points[row]!;
    if (known !== point) for (let i = 0; i < point.length; i++) if (known[i] !== point[i]) return undefined;
    return row;
  }

  /** In order, if the rows are. */
  placesOf(rows: ArrayLike<number>): number[] {
    const places: number[] = [];
    if (this.points.length === this.list.length) for (let at = 0; at < rows.length; at++) places.push(rows[at]!);
    else for (let at = 0; at < rows.length; at++) for (const place of this.places[rows[at]!]!) places.push(place);
    return places.length > rows.length ? places.sort((a, b) => a - b) : places;
  }

  private checksumOf(point: Point): number {
    const { factors } = this;
    let sum = 0;
    for (let i = 0; i < point.length; i++) sum += point[i]! * factors[i]!;
    return sum;
  }
}
