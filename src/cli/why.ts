import { UsageError } from '../core/errors.js';
import { EXIT } from './exit-codes.js';
import type { FileInput } from './input.js';
import { withInput } from './solve/run.js';
import { flagOf, type SolveOptions } from './solve/settings.js';
import { verdictsInFile } from './why/in-file.js';
import { describeVerdict, type Verdict } from './why/verdict.js';

export interface WhyOptions extends SolveOptions {
  /** The id that is asked about. `id` names its field. */
  element: string;
  group?: string;
}

export async function why({ element: id, group, ...options }: WhyOptions): Promise<number> {
  const { config: path, file, json, ...solving } = options;
  const print = (verdicts: readonly Verdict[]): number => {
    for (const verdict of verdicts) {
      const text = json
        ? JSON.stringify(Object.assign({ id, state: verdict.state }, verdict))
        : describeVerdict(id, verdict);
      process.stdout.write(`${text}\n`);
    }
    return EXIT.ok;
  };
  if (file !== undefined)
    return withInput(options, async (run, input) => print(await verdictsInFile(run, input as FileInput, id, group)));

  if (path === undefined) throw new UsageError("give --config to ask about the service's answer, or a file to solve");
  const [flag] = Object.keys(solving);
  if (flag) throw new UsageError(`${flagOf(flag)} needs a file; the service's answer is for its own configuration`);
  const config = await (await import('./config/index.js')).loadConfig(path);
  const [{ withService }, { liveVerdicts }] = await Promise.all([
    import('./solution/connect.js'),
    import('./why/live.js'),
  ]);
  return print(await withService(config, (service) => liveVerdicts(service, id, group)));
}
