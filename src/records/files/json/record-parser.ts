import { checkRecordSize, RECORD_LIMITS } from '../../fields/limits.js';
import { parseJson } from '../../messages/json/parse.js';
import type { TextReading } from '../reading.js';
import { withNullForNaN } from './values.js';

/** Parses the records of one file. */
export class RecordParser {
  /** False if the last record needed a repair. */
  wasValid = true;
  private readonly limits;

  constructor(private readonly reading: TextReading) {
    this.limits = reading.options.limits ?? RECORD_LIMITS;
  }

  readonly parse = (text: string): unknown => {
    this.reading.text.checkEncoding(text);
    checkRecordSize(text.length, this.limits);
    try {
      this.wasValid = true;
      return parseJson(text, this.limits.maxDepth);
    } catch (error) {
      const repaired = withNullForNaN(text);
      if (repaired === text) throw error;
      this.wasValid = false;
      return parseJson(repaired, this.limits.maxDepth);
    }
  };
}
