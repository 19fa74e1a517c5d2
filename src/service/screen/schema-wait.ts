import type { Batch } from '../topics/log.js';

/** For "cannot …", so that a wait names the record that the batch's cursor rests on. */
export const schemaAction = ({ topic, partition, records }: Batch): string =>
  `fetch a schema for offset ${records.offset} of partition ${partition} of ${topic}`;
