import { UsageError } from '../../core/errors.js';
import { explainIssue, phrase } from '../config/issues.js';
import { OBJECTIVE_NAMES } from '../config/objective-names.js';
import { OBJECTIVE_SETTINGS, problemOptions, type ProblemSettings } from '../config/problem-options.js';
import type { ALGORITHMS, InputFlags } from '../flags.js';

export interface SolveOptions extends InputFlags, Partial<Omit<ProblemSettings, 'target'>> {
  file?: string;
  config?: string;
  target?: number | { percent: number };
  algorithm?: (typeof ALGORITHMS)[number];
  json?: boolean;
  output?: string;
}

const flagOf = (key: PropertyKey): string =>
  `--${String(key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The problem that the flags give, over a configuration's. A share stands as a target of 1 until it is worked out. */
export function problemSettings(options: SolveOptions, configured?: ProblemSettings): ProblemSettings {
  const settings: Record<string, unknown> = { ...configured };
  if (options.target !== undefined) delete settings.budget;
  if (options.budget !== undefined) settings.target = settings.bound = undefined;
  if (options.objective !== undefined && options.objective !== configured?.objective) {
    for (const key of OBJECTIVE_SETTINGS) delete settings[key];
  }
  for (const key of problemOptions.keyof().options) settings[key] = options[key] ?? settings[key];
  if (typeof options.target === 'object') settings.target = 1;
  if (settings.objective === undefined) {
    throw new UsageError(`give --objective: ${OBJECTIVE_NAMES.join(', ')} or a module's path`);
  }
  if (settings.target === undefined && settings.budget === undefined) throw new UsageError('give --target or --budget');

  const result = problemOptions.safeParse(settings, { error: explainIssue });
  if (!result.success) {
    throw new UsageError(
      result.error.issues.map(({ path, message }) => phrase(flagOf(path[0]!), message)).join('\n  '),
    );
  }
  if (typeof options.target === 'object' && result.data.objective !== 'coverage') {
    throw new UsageError('--target takes a share only for coverage; give a number');
  }
  if (options.algorithm === 'multi-pass' && result.data.budget !== undefined) {
    throw new UsageError('--algorithm multi-pass needs a target; a budget takes a single pass');
  }
  return result.data;
}
