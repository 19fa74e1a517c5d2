import type { Dice } from './fuzz.js';

const NAME_STEMS = ['', '', 'it', 'a b!#', '[long], \x7f~'];
const ODD_NAMES = [
  ...['""', '"é"', '"\\u00e9"', '"😀"', '"\\ud83d\\ude00"', '"\\ud83d"', '"\\ude00x"', '"a\\"b"', '"a\\\\"', '"a\\/b"'],
  ...['"\uFEFFa"', '"\uFFFD"', '"__proto__"', '"00501"', `"${'n'.repeat(257)}"`, `"${'n'.repeat(4097)}"`],
  ...[
    '0',
    '-0',
    '-7',
    '007',
    '1.0',
    '1e2',
    '9007199254740993',
    '-9223372036854775808',
    '1'.repeat(22),
    '9'.repeat(401),
  ],
  ...['null', 'true', '[]', '{}'],
];
const ODD_WEIGHTS = [
  ...[
    '0',
    '-0',
    '-0.0',
    '-1',
    '0.1',
    '0.30000000000000004',
    '123456789.12345',
    '1234567890123456',
    '99999999999999999',
  ],
  ...['1e3', '1E-3', '2.5e+2', '1e300', '1e301', '1e999', '5e-324', '1e-999', '1.', '.5', '01', '+1', '1e'],
  ...['"3.5"', '" 3"', '"1e2"', '"-1"', '"3,5"', '""', '"NaN"', 'NaN', 'null', 'true', '[1]'],
];

export const JSON_MAPPINGS = [
  {},
  { groupBy: 'region' },
  { fields: { id: 'zip', weight: 'unit cost', items: 'serves' }, groupBy: 'région' },
  { fields: { id: 'site.zip', weight: 'site.rent.monthly', items: 'serves.list' }, groupBy: 'site.region' },
  { groupBy: 'id' },
  { fields: { weight: 'id.cost' } },
  { fields: { id: '__proto__', items: 'constructor' } },
  { fields: { items: 'a.b.c' }, limits: { maxDepth: 3, maxRecordBytes: 1000 } },
  { limits: { maxDepth: 2, maxRecordBytes: 90 } },
];

/** JSON text for a mapping. With the chance `oddity`, each part takes a rare form, which may be invalid. */
export function jsonRecord(dice: Dice, mapping, oddity: number, id = `"e${dice.below(1e9)}"`): string {
  const odd = () => dice.chance(oddity);
  const space = () => (odd() ? dice.pick([' ', ' ', '\n', '\t ', '\r\n']) : '');
  const join = (parts: string[]) => parts.map((part) => space() + part + space()).join(',');
  const name = (range: number) =>
    odd()
      ? dice.pick(ODD_NAMES)
      : dice.chance(0.15)
        ? `${dice.below(range) * dice.pick([1, 1, 1, 99991])}`
        : `"${dice.pick(NAME_STEMS)}${dice.below(range)}"`;
  const weight = () => (odd() ? dice.pick(ODD_WEIGHTS) : `${(1 + dice.below(1e5)) / dice.pick([1, 7, 100, 1000])}`);
  const items = () => (odd() ? name(9) : `[${join(dice.some(odd() && odd() ? 300 : 6, () => name(60)))}]`);
  const anything = (): string =>
    dice.pick([
      () => name(9),
      weight,
      () => dice.pick(['null', 'true', 'false']),
      () => `[${join(dice.some(2, anything))}]`,
      () => `{${join(dice.some(2, () => `${key(dice.pick(['id', 'items', 'x']))}:${anything()}`))}}`,
    ])();
  const key = (text: string) => {
    const escaped = `\\u${text.charCodeAt(0).toString(16).padStart(4, '0')}${text.slice(1)}`;
    const forms = [text.toUpperCase(), ` ${text} `, text.replace(' ', '_'), escaped, `_${text}`, text.normalize('NFD')];
    return `"${odd() ? dice.pick(forms) : text}"${space()}`;
  };

  type Entry = [path: string[], make: () => string];
  const object = (entries: Entry[]): string => {
    const heads = [...new Set(entries.map(([path]) => path[0]!))];
    const members = [...heads, ...heads.filter(() => odd())].map((head) => {
      const own = entries.filter(([path]) => path[0] === head).map(([path, make]): Entry => [path.slice(1), make]);
      const leaf = own.find(([path]) => path.length === 0);
      return `${key(head)}:${space()}${odd() && odd() ? anything() : leaf ? leaf[1]() : object(own)}`;
    });
    const all = [...members, ...dice.some(2, (index) => `${key(`extra${index}`)}:${anything()}`)];
    return `{${join(odd() ? dice.shuffle(all) : all)}}`;
  };

  const fields = { id: 'id', weight: 'weight', items: 'items', ...mapping.fields };
  const parts: [string, () => string][] = [
    [fields.id, () => (odd() ? dice.pick(ODD_NAMES) : id)],
    [fields.weight, weight],
    [fields.items, items],
    [mapping.groupBy ?? 'region', () => name(3)],
  ];
  const entries = parts.flatMap(([path, make]): Entry[] => [
    ...(odd() ? [] : [[path.split('.'), make] as Entry]),
    ...(odd() ? [[[path], make] as Entry] : []),
  ]);
  return `${odd() ? '\uFEFF' : ''}${space()}${object(entries)}${space()}`;
}
