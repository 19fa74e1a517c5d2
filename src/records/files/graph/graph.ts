import { describeValue, RecordError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { AmbiguityError, NumberReader } from '../numbers.js';
import { faultAt, mappingOf, type TextReading } from '../reading.js';
import { type Adjacency, EdgeList } from './edge-list.js';
import { type Label, Vertices } from './vertices.js';

/** A vertex's edges may lie anywhere in the file, so the whole graph is held. */
export const MAX_VERTICES = 5_000_000;
/** Their ends are counted in 32 bits. */
const MAX_EDGES = 500_000_000;

const describeEdge = (from: Label, to: Label): string =>
  `the edge from ${describeValue(String(from))} to ${describeValue(String(to))}`;

export class Graph {
  readonly vertices = new Vertices();
  private edges = new EdgeList();
  private readonly numbers: NumberReader;
  private readonly isCut: boolean;
  /** Set by the first edge: 2, or 3 with weights. */
  private width: number | undefined;

  constructor(private readonly reading: TextReading) {
    this.numbers = new NumberReader(reading.options.decimal);
    this.isCut = payloadKindOf(reading.options.objective) === 'edges';
  }

  vertex(label: Label, line: number): number {
    const vertex = this.vertices.find(label);
    if (vertex >= 0) return vertex;
    if (this.vertices.count >= MAX_VERTICES) throw faultAt(this.reading, line, `more than ${MAX_VERTICES} vertices`);
    return this.vertices.add(label, line);
  }

  addEdge(fields: readonly Label[], line: number): void {
    const from = fields[0] ?? '';
    const to = fields[1] ?? '';
    if (from === '' || to === '' || fields.length > 3 || fields.length !== (this.width ??= fields.length)) {
      const expected = `two vertices${this.width === 2 ? '' : this.width === 3 ? ' and a weight' : ' and perhaps a weight'}`;
      const hint =
        this.width === 2 && this.vertices.count <= 2 ? '; if the first line holds counts, give --format gset' : '';
      throw new RecordError('invalid-row', `expected ${expected}, not ${describeValue(fields.join(' '))}${hint}`);
    }
    const written = fields.length === 3 && this.isCut ? fields[2]! : 1;
    const weight = typeof written === 'number' ? written : this.numbers.read(written);
    if (weight < 0) {
      const reason = 'a cut with negative edges is not submodular, so no guarantee would hold';
      throw new RecordError(
        'invalid-payload',
        `${describeEdge(from, to)} has the negative weight ${weight}; ${reason}`,
      );
    }
    if (this.edges.count >= MAX_EDGES) throw faultAt(this.reading, line, `more than ${MAX_EDGES} edges`);
    this.edges.add(this.vertex(from, line), this.vertex(to, line), weight, line);
  }

  /** Each vertex is an element: its edges for a cut, and otherwise its closed neighbourhood. */
  handOn(): void {
    const { reading, isCut, width } = this;
    const { objective } = reading.options;
    const { names, lines } = this.vertices;
    const { starts, neighbours, weights } = this.takeAdjacency();
    const mapping = mappingOf(objective);
    reading.layout.parts = { id: 'the vertex', payload: isCut ? 'the list' : 'it and its neighbours' };

    let vertex = 0;
    const namesAround = (): string[] => {
      const around: string[] = [];
      for (let at = starts[vertex]!; at < starts[vertex + 1]!; at++) around.push(names[neighbours[at]!]!);
      return around;
    };
    const read = (): GroupedElement => {
      const [id, around] = [names[vertex]!, namesAround()];
      const own = weights?.subarray(starts[vertex], starts[vertex + 1]);
      const edges = own?.some((weight) => weight !== 1)
        ? Object.fromEntries(around.map((to, at) => [to, own[at]]))
        : around;
      return mapping.read({ id, [objective.field]: isCut ? edges : [id, ...around] });
    };
    const original = (): string =>
      namesAround()
        .map((to, at) => [names[vertex], to, weights?.[starts[vertex]! + at] ?? 1].slice(0, width).join('\t'))
        .join('\n');
    for (; vertex < names.length; vertex++) reading.take(lines[vertex]!, read, original);
  }

  private takeAdjacency(): Adjacency {
    const { directed = false } = this.reading.options;
    const { names } = this.vertices;
    const adjacency = this.edges.toAdjacency(names.length, directed);
    this.edges = new EdgeList();
    if (adjacency.conflict) {
      const { line, from, to, weights } = adjacency.conflict;
      const advice = directed ? 'list it once' : 'give --directed if each direction has its own';
      const message = `${describeEdge(names[from]!, names[to]!)} weighs both ${weights.join(' and ')}; ${advice}`;
      this.reading.refuse(line, new AmbiguityError(message));
    }
    return adjacency;
  }

  /** The chosen vertices' edges, each once, with a chosen vertex first. */
  edgeLines(texts: readonly string[]): string[] {
    const seen = new Set<string>();
    return texts
      .flatMap((lines) => (lines === '' ? [] : lines.split('\n')))
      .filter((edge) => {
        const [from, to] = edge.split('\t');
        const isRepeat = !this.reading.options.directed && seen.has(`${to}\t${from}`);
        seen.add(`${from}\t${to}`);
        return !isRepeat;
      });
  }
}
