// How an answer stands to its rules, for a terminal.
import type { PartProgress } from '../../core/solution.js';
import { amount, counted, listed, printable } from '../../core/wording.js';

const MOST_IN_A_SUMMARY = 8;

/** Rounded down, so that a part just short of its share never seems to have it. */
const shareOf = ({ reached, total }: PartProgress): string =>
  `${amount(total ? Math.floor((1000 * reached) / total + 1e-9) / 10 : 100)}%`;

/** The parts that are not met come first, and then those with the least to spare. */
function byUrgency(parts: readonly PartProgress[]): PartProgress[] {
  const spare = ({ rule, asked, reached, total }: PartProgress): number =>
    rule === 'atMost' ? asked - reached : (reached - asked) / (total || 1);
  return parts.toSorted((a, b) => Number(a.met) - Number(b.met) || spare(a) - spare(b));
}

/** The parts of each rule and field. */
function byRule(parts: readonly PartProgress[]): PartProgress[][] {
  const lists = new Map<string, PartProgress[]>();
  for (const part of parts) {
    const key = `${part.rule} ${part.field}`;
    if (!lists.get(key)?.push(part)) lists.set(key, [part]);
  }
  return [...lists.values()].map(byUrgency);
}

function describeRule(parts: readonly PartProgress[]): string {
  const { rule, asked, reached, value, met, ...first } = parts[0]!;
  const field = printable(first.field ?? '');
  if (rule === 'given') return `${counted(asked, 'given record')}, worth ${amount(reached)} of the value`;
  if (value === null && !met) return `${rule} reads ${field}, which no record has`;
  if (rule === 'bonus') return `a bonus of ${amount(asked)} × ${field}, worth ${amount(reached)} of the value`;
  const show = (part: PartProgress): string =>
    `${printable(part.value ?? '')} (${rule === 'targetPer' ? shareOf(part) : amount(part.reached)}${part.met ? '' : ', short'})`;
  const list = listed(parts, show, MOST_IN_A_SUMMARY);
  if (rule === 'atMost') return `at most ${amount(asked)} for each ${field}: ${list}`;
  const aim = rule === 'atLeast' ? `at least ${amount(asked)}` : 'the target';
  const count = amount(parts.filter((part) => part.met).length);
  return `${aim} for each ${field}, met for ${count} of ${amount(parts.length)}: ${list}`;
}

/** A line for each rule. */
export const summaryOfParts = (parts: readonly PartProgress[] = []): string[] =>
  byRule(parts).map((own) => `  rule:   ${describeRule(own)}`);

function describePart(part: PartProgress): string {
  const { rule, field, value, asked, reached, total, met } = part;
  const name = `${printable(field!)} ${printable(value!)}`;
  if (rule === 'atMost') return `${name} has ${amount(reached)}, and may have ${amount(asked)}`;
  const share = rule === 'targetPer' ? ` of ${amount(total!)} (${shareOf(part)})` : '';
  return `${name} has ${amount(reached)}${share}, and needs ${amount(asked)}${met ? '' : ': short'}`;
}

/** A line for each value of each rule's field. */
export function explanationOfParts(parts: readonly PartProgress[] = []): string[] {
  const lines = byRule(parts.filter(({ value }) => value !== null))
    .flat()
    .map((part) => `    ${describePart(part)}`);
  return lines.length > 0 ? ['  parts:', ...lines] : [];
}
