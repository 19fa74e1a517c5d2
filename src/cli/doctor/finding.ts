import { StreamcoverError } from '../../core/errors.js';
import { UnavailableError } from '../../service/topics/log.js';
import { counted } from '../summary.js';

/** A `fault` stops the service or makes it useless. A `warning` is worth a look. */
export type Verdict = 'ok' | 'warning' | 'fault' | 'skipped';

export interface Finding {
  readonly verdict: Verdict;
  readonly text: string;
}

export const ok = (text: string): Finding => ({ verdict: 'ok', text });
export const warning = (text: string): Finding => ({ verdict: 'warning', text });
export const fault = (text: string): Finding => ({ verdict: 'fault', text });
export const skipped = (text: string): Finding => ({ verdict: 'skipped', text });

/** Prints findings as they come, since a check can take seconds. */
export class Report {
  private readonly counts: Record<Verdict, number> = { ok: 0, warning: 0, fault: 0, skipped: 0 };

  constructor(private readonly write: (line: string) => void) {}

  get hasFaults(): boolean {
    return this.counts.fault > 0;
  }

  add(subject: string, { verdict, text }: Finding): void {
    this.counts[verdict]++;
    const label = `${verdict.padEnd(9)}${subject.padEnd(15)}`;
    // A message can quote a record, which must not steer the terminal.
    const lines = text.split('\n').map((line) => line.replace(/\p{Cc}/gu, '\uFFFD'));
    this.write(label + lines.join(`\n${' '.repeat(label.length)}`));
  }

  /** An explained error becomes a fault, so that the other checks go on. True if this one found no fault. */
  async check(subject: string, look: () => Promise<Finding[]>, outageAdvice?: string): Promise<boolean> {
    const findings = await look().catch((error: unknown) => {
      if (outageAdvice && error instanceof UnavailableError) return [fault(`${error.message}\n${outageAdvice}`)];
      if (error instanceof StreamcoverError) return [fault(error.message)];
      throw error;
    });
    for (const finding of findings) this.add(subject, finding);
    return findings.every(({ verdict }) => verdict !== 'fault');
  }

  finish(): void {
    const { fault: faults, warning: warnings } = this.counts;
    const outcome = faults > 0 ? `${counted(faults, 'fault')} to fix` : 'Ready to run';
    this.write(`\n${outcome}${warnings > 0 ? `, with ${counted(warnings, 'warning')}` : ''}.`);
  }
}
