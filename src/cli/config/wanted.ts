// Coverage's demand where `where` or `targetPer` reads its files. Only the items that they list then count.
import { UsageError } from '../../core/errors.js';
import type { Fields } from '../../records/fields/field-path.js';
import { readWantedItems } from '../../records/files/side/wanted.js';
import { askedFields } from '../../records/files/sieve.js';
import type { ObjectiveSettings } from './objective-options.js';
import type { SideOptions, Tables } from './side-options.js';

/** With both files, a field may stand in either. */
export async function readWanted({ need, needs, itemValues }: ObjectiveSettings, side: SideOptions): Promise<Tables> {
  // Items are not split by the input's groups.
  const options = { ...side, groupBy: undefined };
  const valued =
    needs === undefined || itemValues === undefined
      ? undefined
      : await readWantedItems(itemValues, {
          ...{ ...options, where: undefined, rules: undefined, sparedFields: askedFields(side) },
          ...{ keepsFields: true, role: 'value' },
        });
  const records = valued && new Map(valued.map(({ id, record }): [string, Fields] => [id, record ?? {}]));
  const role = needs === undefined ? 'value' : 'need';
  const items = await readWantedItems((needs ?? itemValues)!, { ...options, role, records });
  if (role === 'need' && items.every((item) => item.need === 0))
    throw new UsageError(`${needs} asks for nothing: it has no item with a need above 0`);
  const counts = items.map((item): [string, number] => [item.id, (role === 'need' ? item.need : need) ?? 1]);
  const hasCounts = role === 'need' ? items.some((item) => item.need !== undefined) : need !== undefined;
  const values = valued ?? (role === 'value' ? items : undefined);
  if (role === 'value' && !side.where) side.note?.(`with targetPer, only the items that ${itemValues} lists count`);
  return {
    needs: hasCounts ? new Map(counts) : new Set(items.map(({ id }) => id)),
    itemValues: values && new Map(values.map(({ id, value = 1 }) => [id, value])),
    parts: side.rules?.targetPer === undefined ? undefined : items.map(({ id, fields }) => ({ id, fields })),
  };
}
