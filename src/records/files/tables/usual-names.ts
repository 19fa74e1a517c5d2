import { describeValue } from '../../../core/errors.js';

/** What people call such columns, once `foldName` has been at them. */
export const COLUMN_NAMES = {
  latitude: /^lat(itude)?(deg)?$/,
  longitude: /^(lon|lng|long|longitude)(deg)?$/,
  start: /^((shift|chrom)?start|begin|from)(s|time|date|at|pos|hour)?$/,
  end: /^((shift|chrom)?end|stop|finish|to)(s|time|date|at|pos|hour)?$/,
  quantity: /^(quantity|qty|count|amount|units|stock|onhand|hits)$/,
  similarity: /^(sim|similarity|score|cos|cosine|cosinesimilarity|corr|correlation|jaccard|r2)$/,
  distance: /^(dist(ance)?|(travel|drive)?(time|minutes)|duration|km|miles)/,
  label: /^(site|name|from|origin|zip|no|number|code)$|^(site|store|depot|origin|from|sample|test)id$/,
  weight: /^(fixed|unit|total)?(weight|cost|price|rent|salary|wage|fee)s?$/,
  chromosome: /^#?(chr|chrom|chromosome|contig|seq(name|id)s?)$/,
  embedding: /emb|vec/,
  /** What a table of vectors has beside their numbers. */
  annotation: /^(label|class|target|category|cluster|group|split|fold|value|idx|index|row)s?$/,
  /** What pandas calls an index that has no name. */
  index: /^(|indexlevel0|unnamed:0)$/,
};

/** Some columns, for a message. */
export function spanOf(names: readonly string[]): string {
  const [first, last] = [describeValue(names[0]), describeValue(names.at(-1))];
  if (names.length === 1) return `column ${first}`;
  return names.length === 2 ? `columns ${first} and ${last}` : `the ${names.length} columns from ${first} to ${last}`;
}
