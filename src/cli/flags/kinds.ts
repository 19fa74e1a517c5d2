import { InvalidArgumentError, Option } from 'commander';

export function toNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value)) throw new InvalidArgumentError('Expected a number, such as 2.5.');
  return value;
}

export function numberFlag(
  flags: string,
  description: string,
  expected?: [string, (value: number) => boolean],
): Option {
  return new Option(flags, description).argParser((text) => {
    const value = toNumber(text);
    if (expected && !expected[1](value)) throw new InvalidArgumentError(`Expected ${expected[0]}.`);
    return value;
  });
}

export function choiceFlag(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, `${choices.join(', ')}: ${description}`).argParser((text) => {
    const choice = text.trim().toLowerCase();
    if (!choices.includes(choice)) throw new InvalidArgumentError(`Expected one of ${choices.join(', ')}.`);
    return choice;
  });
}

export function separatorFlag(flags: string, description: string): Option {
  const named = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ' }));
  return new Option(flags, description).argParser((text) => {
    if (text === '' || /["\r\n]/.test(text)) throw new InvalidArgumentError('Expected a character, "tab" or "space".');
    return named.get(text.toLowerCase()) ?? text;
  });
}

export const under = (heading: string, options: Option[]): Option[] =>
  options.map((option) => option.helpGroup(heading));
