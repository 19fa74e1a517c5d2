/**
 * The constraints of a linear program, each of the form Σ amount × element ≥ need. A limit has both negative. A row
 * with a value may be left short, at the loss of that for each unit.
 */
export class Rows {
  readonly needs: number[] = [];
  readonly values: number[] = [];
  private readonly entries = { rows: [] as number[], elements: [] as number[], amounts: [] as number[] };

  get count(): number {
    return this.needs.length;
  }

  /** Returns its number. */
  add(need: number, value = 0): number {
    this.values.push(value);
    return this.needs.push(need) - 1;
  }

  enter(row: number, element: number, amount: number): void {
    if (amount === 0) return;
    this.entries.rows.push(row);
    this.entries.elements.push(element);
    this.entries.amounts.push(amount);
  }

  /** Element e's entries are those from `starts[e]` up to `starts[e + 1]`. */
  byElement(count: number): { starts: Int32Array; rows: Int32Array; amounts: Float64Array } {
    const { entries } = this;
    const starts = new Int32Array(count + 1);
    for (const element of entries.elements) starts[element + 1]!++;
    for (let element = 0; element < count; element++) starts[element + 1]! += starts[element]!;
    const [rows, amounts] = [new Int32Array(starts[count]!), new Float64Array(starts[count]!)];
    const next = starts.slice();
    entries.elements.forEach((element, at) => {
      rows[next[element]!] = entries.rows[at]!;
      amounts[next[element]!++] = entries.amounts[at]!;
    });
    return { starts, rows, amounts };
  }
}
