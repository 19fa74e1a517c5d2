import { type Bound, DAY } from './payload.js';

/** Watches the intervals that are read, and says once each what was assumed about them. */
export function watchBounds(note?: (text: string) => void): (kind: Bound['kind'], start: number, end: number) => void {
  const said = new Set<string>();
  const say = (text: string): void => {
    if (!said.has(text)) note?.(text);
    said.add(text);
  };
  let [earliest, latest] = [Infinity, -Infinity];
  return (kind, start, end) => {
    if (kind === 'a time with no zone')
      say('times with no zone are read as UTC, where clocks never change; add Z or an offset such as +01:00');
    if (kind !== 'a time of day') return;
    [earliest, latest] = [Math.min(earliest, start), Math.max(latest, end)];
    if (latest - earliest > DAY) {
      say(
        'the times span more than 24 h and do not wrap at midnight, so 24:00 to 30:00 counts apart from 00:00 to 06:00; ' +
          'for a day that repeats, write the early hours in one way, such as 24:00 to 30:00',
      );
    }
  };
}
