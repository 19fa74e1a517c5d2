import { describeValue, tryOut } from '../../core/errors.js';
import { FieldPath, type Fields } from '../../records/fields/field-path.js';
import { likelyName } from '../../records/files/names.js';
import type { Progress } from '../progress.js';

/** The fields that the service's `where` and rules will look for, and that no record sent so far has. */
export class LackingFields {
  private paths: FieldPath[];
  private names: string[] = [];

  constructor(fields: readonly string[]) {
    this.paths = [...new Set(fields)].map((name) => new FieldPath(name));
  }

  see(fieldsOf: () => Fields | undefined): void {
    if (this.paths.length === 0) return;
    const fields = fieldsOf() ?? {};
    this.names = Object.keys(fields);
    this.paths = this.paths.filter((path) => tryOut(() => path.find(fields)) === undefined);
  }

  report(progress: Progress): void {
    for (const { text } of this.paths) {
      const near = likelyName(text, this.names);
      const hint = near === undefined ? '' : `; did you mean ${describeValue(near)}?`;
      progress.note(`no record has the field ${describeValue(text)}, which the configuration's rules read${hint}`);
    }
  }
}
