/** A set of elements that is quick to fill and to empty. */
export class ElementList {
  size = 0;
  private readonly elements: Int32Array;
  private readonly isListed: Uint8Array;

  constructor(elementCount: number) {
    this.elements = new Int32Array(elementCount);
    this.isListed = new Uint8Array(elementCount);
  }

  add(element: number): void {
    if (this.isListed[element]) return;
    this.isListed[element] = 1;
    this.elements[this.size++] = element;
  }

  pop(): number {
    const element = this.elements[--this.size]!;
    this.isListed[element] = 0;
    return element;
  }
}
