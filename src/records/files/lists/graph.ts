import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { countTitleLines, eachLine, isComment, sampleLines, wholeNumberAt } from '../lines.js';
import { AmbiguityError, NumberReader } from '../numbers.js';
import { faultAt, mappingOf, renderLines, type TextReading, type Render } from '../reading.js';

/** A vertex's edges may lie anywhere in the file, so the whole graph is held. */
const MAX_VERTICES = 5_000_000;
const HEADER =
  /^"?(source|src|from|u|node|id)[\w ]*"?[\s,;]+"?(target|dst|dest|to|v|node|id)[\w ]*"?([\s,;]+"?\w+"?)?$/i;

interface Vertex {
  /** Where it was first seen. */
  readonly line: number;
  readonly edges: Map<string, number>;
}

const isNumbers = (line: string): boolean => /^\d[\d\s,;.e+-]*$/i.test(line);

/** Commas separate only where nothing else does, since they may be decimal marks. */
function splitFields(text: string, delimiter?: string): string[] {
  const separator =
    delimiter ?? /[;\t]/.exec(text)?.[0] ?? (/^[^\s,]+\s+[^\s,]/.test(text) || !text.includes(',') ? ' ' : ',');
  const fields = text.split(separator === ' ' || (separator === '\t' && isNumbers(text)) ? /\s+/ : separator);
  while (fields.at(-1) === '') fields.pop();
  return fields.map((field) => field.trim().replace(/^"(.+)"$/, '$1'));
}

class Graph {
  readonly vertices = new Map<string, Vertex>();
  private readonly numbers: NumberReader;
  private readonly isCut: boolean;
  /** Set by the first edge: 2, or 3 with weights. */
  private width: number | undefined;

  constructor(private readonly reading: TextReading) {
    this.numbers = new NumberReader(reading.options.decimal);
    this.isCut = reading.options.objective.field === 'edges';
  }

  vertex(id: string, line: number): Vertex {
    let vertex = this.vertices.get(id);
    if (vertex) return vertex;
    if (this.vertices.size >= MAX_VERTICES)
      throw faultAt(this.reading.text, line, `more than ${MAX_VERTICES} vertices`);
    this.vertices.set(id, (vertex = { line, edges: new Map() }));
    return vertex;
  }

  addEdge(fields: readonly string[], line: number): void {
    const [from, to, written] = fields;
    if (!from || !to || fields.length > 3 || fields.length !== (this.width ??= fields.length)) {
      const expected = `two vertices${this.width === 2 ? '' : this.width === 3 ? ' and a weight' : ' and perhaps a weight'}`;
      const hint =
        this.width === 2 && this.vertices.size <= 2 ? '; if the first line holds counts, give --format gset' : '';
      throw new RecordError('invalid-row', `expected ${expected}, not ${describeValue(fields.join(' '))}${hint}`);
    }
    const edge = (): string => `the edge from ${describeValue(from)} to ${describeValue(to)}`;
    const weight = written === undefined || !this.isCut ? 1 : this.numbers.read(written);
    if (weight < 0) {
      const reason = 'a cut with negative edges is not submodular, so no guarantee would hold';
      throw new RecordError('invalid-payload', `${edge()} has the negative weight ${weight}; ${reason}`);
    }
    const [source, target] = [this.vertex(from, line), this.vertex(to, line)];
    const earlier = source.edges.get(to);
    if (earlier !== undefined && earlier !== weight) {
      const advice = this.reading.options.directed ? 'list it once' : 'give --directed if each direction has its own';
      throw new AmbiguityError(`${edge()} weighs both ${earlier} and ${weight}; ${advice}`);
    }
    source.edges.set(to, weight);
    if (!this.reading.options.directed) target.edges.set(from, weight);
  }

  /** Each vertex is an element: its edges for a cut, and otherwise its closed neighbourhood. */
  handOn(): void {
    const { objective } = this.reading.options;
    const mapping = mappingOf(objective);
    this.reading.layout.parts = { id: 'the vertex', payload: this.isCut ? 'the list' : 'it and its neighbours' };
    const read = (id: string, edges: Vertex['edges']): GroupedElement => {
      const isWeighted = this.isCut && [...edges.values()].some((weight) => weight !== 1);
      const payload = isWeighted ? Object.fromEntries(edges) : this.isCut ? [...edges.keys()] : [id, ...edges.keys()];
      return mapping.read({ id, [objective.field]: payload });
    };
    for (const [id, { line, edges }] of this.vertices) {
      const lines = (): string[] => [...edges].map(([to, weight]) => [id, to, weight].slice(0, this.width).join('\t'));
      this.reading.take(
        line,
        () => read(id, edges),
        () => lines().join('\n'),
      );
    }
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

function countTitle(reading: TextReading): number {
  const lines = sampleLines(reading);
  const header = lines.findIndex((line) => line !== '' && !isComment(line));
  const isHeader = HEADER.test(lines[header] ?? '') && !/\d/.test(lines[header] ?? '');
  if (isHeader && reading.options.headerLine === undefined) return header + 1;
  // A line with a digit in it may be an edge, unless a blank line sets it off.
  const isSetOff = (above: string[]): boolean =>
    above.at(-1) === '' || !above.some((line) => !isComment(line) && /\p{N}/u.test(line));
  return countTitleLines(
    reading,
    isNumbers,
    (above, below) => isSetOff(above) && below.filter(isNumbers).length > 0.9 * below.length,
  );
}

/** SNAP's edge lists: comments, then two vertices and perhaps a weight on each line. */
export async function readSnap(reading: TextReading): Promise<Render> {
  const graph = new Graph(reading);
  await eachLine(reading, countTitle(reading), (text, line) => {
    const fields = isComment(text) ? [] : splitFields(text, reading.options.delimiter);
    if (fields.length > 0) graph.addEdge(fields, line);
  });
  graph.handOn();
  return (texts) => renderLines(graph.edgeLines(texts));
}

/** Gset: the counts of vertices and edges, then the edges between vertices that are numbered from 1. */
export async function readGset(reading: TextReading): Promise<Render> {
  const graph = new Graph(reading);
  let counts: { vertices: number; edges: number } | undefined;
  let edges = 0;
  await eachLine(reading, countTitle(reading), (text, line) => {
    const fields = isComment(text) ? [] : splitFields(text, reading.options.delimiter);
    if (fields.length === 0) return;
    if (!counts) {
      const what = 'the counts of vertices and edges';
      counts = {
        vertices: wholeNumberAt(reading, line, fields[0], what),
        edges: wholeNumberAt(reading, line, fields[1], what),
      };
      if (counts.vertices > MAX_VERTICES) throw faultAt(reading.text, line, `more than ${MAX_VERTICES} vertices`);
      for (let id = 1; id <= counts.vertices; id++) graph.vertex(String(id), line);
      return;
    }
    edges++;
    const stray = fields.slice(0, 2).find((id) => !graph.vertices.has(id));
    if (stray === undefined) return graph.addEdge(fields, line);
    throw new RecordError('invalid-row', `expected a vertex from 1 to ${counts.vertices}, not ${describeValue(stray)}`);
  });
  if (counts && edges !== counts.edges) {
    const advice = 'it may be cut short, or have no counts on its first line (--format snap)';
    throw new UsageError(`${reading.text.name} announces ${counts.edges} edges and holds ${edges}; ${advice}`);
  }
  graph.handOn();
  return (texts) => {
    const lines = graph.edgeLines(texts).map((edge) => edge.replaceAll('\t', ' '));
    return renderLines([`${graph.vertices.size} ${lines.length}`, ...lines]);
  };
}
