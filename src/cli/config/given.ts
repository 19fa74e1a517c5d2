// The file of `given`, which holds records like the input's, though it may lack their ids, weights and groups.
import { extname } from 'node:path';
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { resolveProblem } from '../../core/resolve-problem.js';
import type { GroupedElement } from '../../records/fields/mapping.js';
import { ElementFile } from '../../records/files/element-file.js';
import { EmptyFileError, MissingFieldError } from '../../records/files/errors.js';
import { namedFields, type ReadOptions } from '../../records/files/reading.js';
import { openSource, type Source, withRereadable } from '../../records/files/source.js';
import { counted } from '../summary.js';

/** How the input is read. `file` is its path, if it is a file. */
export type InputReading = ReadOptions & { readonly file?: string };

const extensionOf = (path: string): string => extname(path.toLowerCase().replace(/\.gz$/, ''));

async function readOnce(source: Source, options: ReadOptions) {
  const file = new ElementFile(source, options);
  const [records, notes]: [GroupedElement[], string[]] = [[], []];
  await file.lookAhead();
  const { layout } = await file.pass({ element: (record) => records.push(record), note: (text) => notes.push(text) });
  return { records, notes, parts: layout.parts };
}

/** The input's own fields are tried first, and then each is done without. Undefined if the file has no records. */
async function readLeniently(source: Source, options: ReadOptions) {
  const { id, payload, quantity, group } = options.fields ?? {};
  const either = <Value>(own: Value | undefined): (Value | undefined)[] => [...new Set([own, undefined])];
  let fault: UsageError | undefined;
  const tries = either(payload).flatMap((payload) =>
    either(group).flatMap((group) => [
      ...either(id).map((id) => ({ fields: { id, payload, quantity, group } })),
      { fields: { payload, quantity, group }, numberRows: true },
    ]),
  );
  for (const own of tries) {
    try {
      const read = await readOnce(source, { ...options, ...own });
      // A lone JSON record with no id passes for a map from ids to payloads.
      const field = own.fields.payload ?? options.objective.field;
      if ('numberRows' in own || read.records.every(({ element }) => element.id !== field)) return read;
    } catch (error) {
      if (error instanceof EmptyFileError) return undefined;
      if (!(error instanceof MissingFieldError)) throw error;
      if (own.fields.payload === payload) fault = error;
    }
  }
  const advice = 'given takes whole records, as the input has them; --pin-file takes a list of ids';
  throw new UsageError(`${fault!.message.split('\n')[0]}\n  ${advice}`);
}

export async function withGiven(
  problem: Problem,
  path: string,
  input: InputReading,
  { note = () => undefined, say }: Partial<Record<'note' | 'say', (text: string) => void>>,
): Promise<Problem> {
  const { objective, fields = {}, limits, within, minSimilarity, encoding, decimal, numberRows } = input;
  // The flags that lay out the input hold only for a file of its kind.
  const isAlike = input.file !== undefined && (input.file === '-' || extensionOf(input.file) === extensionOf(path));
  const options: ReadOptions = {
    ...(isAlike && input),
    ...{ objective, fields, limits, within, minSimilarity, encoding, decimal, numberRows },
    ...{ where: undefined, rules: undefined, weights: undefined, sheet: undefined, isWeightless: true },
    sparedFields: [...namedFields(input), fields.weight ?? [], fields.group ?? []].flat(),
  };
  const read = await withRereadable(await openSource(path), (source) => readLeniently(source, options));
  if (!read) {
    note(`${path} has no records, so nothing is given`);
    return problem;
  }
  const { records, notes, parts } = read;
  // A row's number here says nothing of the input's row with that number.
  const hasIds = !/^the (\w+'s number|line)$/.test(parts.id ?? "the row's number");
  say?.(`read ${counted(records.length, 'given record')} in ${path}: ${objective.field} from ${parts.payload}`);
  for (const text of notes)
    if (!/weigh|numbered from 1| not used| the \w+; --payload/.test(text)) note(`${path}: ${text}`);
  const all = records.map(({ group, element }, at) => ({
    ...element,
    group,
    ...(!hasIds && { id: `given ${at + 1}` }),
  }));
  const checked = (some: typeof all): Problem =>
    resolveProblem({ ...problem, given: [...new Map(some.map(({ id, payload }) => [id, { id, payload }])).values()] });
  if (parts.group === undefined) {
    if (fields.group !== undefined) note(`${path} has no "${fields.group}", so its records count in every group`);
    return checked(all);
  }
  const groups = new Map<string, typeof all>();
  for (const one of all) if (!groups.get(one.group)?.push(one)) groups.set(one.group, [one]);
  const givenByGroup = new Map([...groups].map(([group, own]) => [group, checked(own).given]));
  return { ...checked(all), givenByGroup };
}
