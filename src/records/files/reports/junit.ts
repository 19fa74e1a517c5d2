import { Parser } from 'htmlparser2';
import { UsageError } from '../../../core/errors.js';
import { readWhole } from '../bytes.js';
import type { Weights } from '../reading.js';
import type { Text } from '../text.js';

const MAX_REPORT_BYTES = 256 * 1024 * 1024;

/** pytest calls one test `a/b.py::C::test[1/2]` in coverage, and `a.b.C` with `test[1/2]` here. */
function dotted(id: string): string {
  const parameters = id.includes('[') ? id.indexOf('[') : id.length;
  return id.slice(0, parameters).replace(/\.py::|::|\//g, '.') + id.slice(parameters);
}

/** The seconds that each test took, from a JUnit XML report. */
export async function readDurations(text: Text): Promise<Weights> {
  const xml = (await readWhole(text.name, text.chunks, MAX_REPORT_BYTES, 'a JUnit report')).toString();
  const [byPath, byName] = [new Map<string, number>(), new Map<string, number | undefined>()];
  const onopentag = (tag: string, { classname, name, time }: Partial<Record<string, string>>): void => {
    const seconds = Number(time);
    if (tag !== 'testcase' || name === undefined || !(seconds >= 0 && seconds < Infinity)) return;
    byPath.set(dotted(`${classname}.${name}`), seconds).set(dotted(`${classname} ${name}`), seconds);
    // A name that several tests have stands for none of them.
    byName.set(name, byName.has(name) ? undefined : seconds);
  };
  new Parser({ onopentag }, { xmlMode: true }).end(xml);
  if (byName.size === 0) throw new UsageError(`${text.name} has no testcase with a name and a time`);
  return { origin: text.name, of: (id) => byPath.get(dotted(id)) ?? byName.get(id) };
}
