import type { Element } from '../../core/element.js';
import type { SideOptions as FileOptions } from '../../records/files/side-tables.js';

/** What the files hold. A table that is here already is not read, and one that is read is put here. */
export interface Tables {
  itemValues?: Map<string, number>;
  needs?: Map<string, number> | Set<string>;
  references?: readonly {
    id: string;
    point: readonly number[];
    value: number;
    group?: string;
    fields?: Element['fields'];
  }[];
  /** The items, with the field of `targetPer`. */
  parts?: readonly { id: string; fields: Element['fields'] }[];
}

export type SideOptions = FileOptions & { readonly tables?: Tables };
