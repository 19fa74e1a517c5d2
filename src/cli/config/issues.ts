import type { z } from 'zod';
import { describeValue } from '../../core/errors.js';
import { nearestName } from '../../records/files/names.js';

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'a section of keys',
  record: 'a section of keys',
  string: 'text',
};

/** Zod's error map. It shows a value only where a number or a choice belongs, since other text may be a secret. */
export function explainIssue(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  if (input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') {
    const isNumeric = issue.expected === 'number' || issue.expected === 'int';
    const found = isNumeric ? `, not ${describeValue(input)}` : '';
    const hint = isNumeric && typeof input === 'string' && /^[\d.]+,\d/.test(input) ? '; write it like 1234.5' : '';
    return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}${found}${hint}`;
  }
  if (issue.code === 'invalid_value') {
    const choices = issue.values.map(String);
    const hint = typeof input === 'string' ? `; did you mean ${nearestName(input, choices)}?` : '';
    return `must be one of ${choices.join(', ')}, not ${describeValue(input)}${hint}`;
  }
  if (issue.code === 'too_small' && typeof input === 'number') {
    return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${input}`;
  }
  if (issue.code === 'too_big' && typeof input === 'number') {
    return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, not ${input}`;
  }
  return issue.code === 'too_small' && issue.minimum === 1 ? 'must not be empty' : undefined;
}

/** A setting's name and what is wrong with it, as one phrase. */
export function phrase(name: string, message: string): string {
  return `${name}${/^(must|is|needs|goes) /.test(message) ? ' ' : ': '}${message}`;
}
