import { UsageError } from '../../core/errors.js';
import { OBJECTIVE_NAMES, objectiveName } from '../config/objective-names.js';
import type { ProblemSettings } from '../config/problem-options.js';
import { OBJECTIVE_SETTINGS } from '../config/objective-rules.js';
import { problemFaults } from '../config/problem-rules.js';
import type { InputFlags } from '../flags/input.js';
import type { ALGORITHMS } from '../flags/problem.js';

export interface SolveOptions extends InputFlags, Partial<ProblemSettings> {
  file?: string;
  config?: string;
  pin?: string[];
  exclude?: string[];
  previous?: string;
  algorithm?: (typeof ALGORITHMS)[number];
  json?: boolean;
  explain?: boolean;
  output?: string;
}

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The problem that the flags give, over a configuration's. */
export function problemSettings(options: SolveOptions, configured?: ProblemSettings): ProblemSettings {
  const kept: Partial<ProblemSettings> = { ...configured };
  const objective = options.objective === undefined ? kept.objective : objectiveName(options.objective);
  if (objective === undefined)
    throw new UsageError(`give --objective: ${OBJECTIVE_NAMES.join(', ')} or a module's path`);
  if (objective !== kept.objective) for (const key of OBJECTIVE_SETTINGS) delete kept[key];
  if (options.target !== undefined) delete kept.budget;
  if (options.budget !== undefined) kept.target = kept.bound = undefined;
  const { target = kept.target, pin: pinned = kept.pinned, exclude: excluded = kept.excluded } = options;
  const settings = { ...kept, ...options, objective, target, pinned, excluded };

  if (target === undefined && settings.budget === undefined) throw new UsageError('give --target or --budget');
  const faults = problemFaults(settings).map(([key, fault]) => `${flagOf(key)} ${fault}`);
  if (faults.length > 0) throw new UsageError(faults.join('\n  '));
  if (options.algorithm === 'multi-pass' && settings.budget !== undefined) {
    throw new UsageError('--algorithm multi-pass needs a target; a budget takes a single pass');
  }
  if (options.algorithm === 'multi-pass' && settings.prove) {
    throw new UsageError('--prove does not go with --algorithm multi-pass');
  }
  if (options.algorithm === 'multi-pass' && options.previous !== undefined) {
    throw new UsageError('--previous does not go with --algorithm multi-pass');
  }
  if (options.previous !== undefined && !settings.changeCost)
    throw new UsageError('--previous needs a --change-cost above 0');
  return settings;
}
