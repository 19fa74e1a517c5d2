import { InvalidArgumentError, Option } from 'commander';
import type { ByField } from '../../core/rules/options.js';
import { foldName } from '../../records/files/names.js';
import { toNumber, under } from './kinds.js';

/** A comma inside a name or a value is written `\,`. */
const splitAtCommas = (text: string): string[] => text.split(/(?<!\\),/).map((part) => part.replaceAll('\\,', ','));

function splitPair(text: string, example: string): [field: string, value: string] {
  const [, field = '', sign, value = ''] = /^(.*?)(!=|[<>]=?|==?)(.*)$/s.exec(text) ?? [];
  if (field.trim() === '') throw new InvalidArgumentError(`Expected a field, = and a value, such as ${example}.`);
  if (!sign!.startsWith('=')) throw new InvalidArgumentError(`It takes only =, as in ${example}, and not ${sign}.`);
  return [field.trim(), value.trim()];
}

/** Several fields take the flag again, or commas between them. */
function mapFlag(flags: string, description: string, example: string, isCount = true): Option {
  return new Option(flags, `${description}, such as ${example}`).argParser((text, earlier: ByField = {}) => {
    const entries = Object.entries(earlier);
    for (const pair of splitAtCommas(text)) {
      const [field, written] = splitPair(pair, example);
      const number = toNumber(written);
      if (number <= 0 || (isCount && !Number.isInteger(number)))
        throw new InvalidArgumentError(`Expected a ${isCount ? 'whole ' : ''}number above 0, such as ${example}.`);
      if (entries.some(([other]) => other === field)) throw new InvalidArgumentError(`${field} is given twice.`);
      entries.push([field, number]);
    }
    return Object.fromEntries(entries);
  });
}

/** `status=open,planned` allows either value, and `status=open,size=2` names two fields. */
export function whereFlag(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: Record<string, string[]> = {}) => {
    const where = new Map(Object.entries(earlier));
    let field: string | undefined;
    for (const part of splitAtCommas(text)) {
      const [own, value] =
        field === undefined || part.includes('=')
          ? splitPair(part, 'status=open or status=open,planned')
          : [field, part];
      field = own;
      where.set(field, [...(where.get(field) ?? []), value.trim()]);
    }
    return Object.fromEntries(where);
  });
}

/** A flag takes the place of what the configuration says of its field, and leaves the other fields. */
export function overFields<Value>(
  configured: Readonly<Record<string, Value>> | undefined,
  flagged: Readonly<Record<string, Value>> | undefined,
): Record<string, Value> | undefined {
  const taken = Object.keys(flagged ?? {}).map(foldName);
  const kept = Object.entries(configured ?? {}).filter(([field]) => !taken.includes(foldName(field)));
  return kept.length + taken.length > 0 ? { ...Object.fromEntries(kept), ...flagged } : undefined;
}

export function ruleFlags(): Option[] {
  return under('Rules (for several fields, give a flag again):', [
    whereFlag('--where <field=values>', 'only the records that match count, such as status=open,planned'),
    whereFlag('--demand-where <field=values>', 'the same for the references, needs or item values'),
    mapFlag('--at-least <field=n>', 'the fewest elements to choose for each value', 'region=2'),
    mapFlag('--at-most <field=n>', 'the most elements to choose for each value', 'landlord=3'),
    new Option('--target-per <field>', 'the share must hold within each value of this field of the demand'),
    mapFlag('--bonus <field=factor>', "the value gains this much of each chosen element's score", 'score=0.5', false),
    new Option('--given <file>', 'records that you already have: they count, cost nothing and are not in the answer'),
  ]);
}
