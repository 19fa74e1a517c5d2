import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { wholeNumberAt } from '../lines.js';
import { faultAt, renderLines, type Render, type TextReading } from '../reading.js';
import { eachEdgeLine } from './fields.js';
import { Graph, MAX_VERTICES } from './graph.js';

/** SNAP's edge lists: comments, then two vertices and perhaps a weight on each line. */
export async function readSnap(reading: TextReading): Promise<Render> {
  const graph = new Graph(reading);
  await eachEdgeLine(reading, (fields, line) => graph.addEdge(fields, line));
  graph.handOn();
  return (texts) => renderLines(graph.edgeLines(texts));
}

/** Gset: the counts of vertices and edges, then the edges between vertices that are numbered from 1. */
export async function readGset(reading: TextReading): Promise<Render> {
  const graph = new Graph(reading);
  let counts: { vertices: number; edges: number } | undefined;
  let edges = 0;
  await eachEdgeLine(reading, (fields, line) => {
    if (!counts) {
      const what = 'the counts of vertices and edges';
      counts = {
        vertices: wholeNumberAt(reading, line, fields[0]?.toString(), what),
        edges: wholeNumberAt(reading, line, fields[1]?.toString(), what),
      };
      if (counts.vertices > MAX_VERTICES) throw faultAt(reading.text, line, `more than ${MAX_VERTICES} vertices`);
      for (let id = 1; id <= counts.vertices; id++) graph.vertex(id, line);
      return;
    }
    edges++;
    const stray = fields.find((id, at) => at < 2 && graph.vertices.find(id) < 0);
    if (stray === undefined) return graph.addEdge(fields, line);
    throw new RecordError(
      'invalid-row',
      `expected a vertex from 1 to ${counts.vertices}, not ${describeValue(String(stray))}`,
    );
  });
  if (counts && edges !== counts.edges) {
    const advice = 'it may be cut short, or have no counts on its first line (--format snap)';
    throw new UsageError(`${reading.text.name} announces ${counts.edges} edges and holds ${edges}; ${advice}`);
  }
  graph.handOn();
  return (texts) => {
    const lines = graph.edgeLines(texts).map((edge) => edge.replaceAll('\t', ' '));
    return renderLines([`${graph.vertices.count} ${lines.length}`, ...lines]);
  };
}
