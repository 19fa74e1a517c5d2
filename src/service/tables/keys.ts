import { DEFAULT_GROUP } from '../../records/fields/mapping.js';

/** How the chosen and assignments topics key an id. */
export interface Keys {
  keyOf(group: string, id: string): string;
  /** Undefined for a key that no answer can have, such as one from before `groupBy` changed. */
  groupOf(key: string): string | undefined;
}

const PLAIN: Keys = {
  // As it will be read back. An item's name may hold half a surrogate pair, which UTF-8 cannot.
  keyOf: (_, id) => id.replace(/\p{Surrogate}/gu, '\uFFFD'),
  groupOf: () => DEFAULT_GROUP,
};

const GROUPED: Keys = {
  keyOf: (group, id) => JSON.stringify({ group, id }),
  groupOf(key) {
    try {
      const { group, id } = JSON.parse(key) as Record<string, unknown>;
      return typeof group === 'string' && typeof id === 'string' && key === this.keyOf(group, id) ? group : undefined;
    } catch {
      return undefined;
    }
  },
};

export const keysFor = ({ groupBy }: { readonly groupBy?: string }): Keys => (groupBy === undefined ? PLAIN : GROUPED);
