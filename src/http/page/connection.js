// Whether what the live page shows can be trusted to be current, and if not, why.
import { setText } from './dom.js';
import { formatCount, formatDuration, formatTime } from './format.js';
import { drawBanner } from './frame.js';

const NAMES = {
  connecting: 'Connecting',
  live: 'Live',
  empty: 'Live',
  restoring: 'Restoring',
  joining: 'Joining',
  behind: 'Catching up',
  updating: 'Updating',
  waiting: 'Waiting',
  stopping: 'Stopping',
  locked: 'Locked',
  disconnected: 'Disconnected',
};

/** The state of a member, and the reason why its answers may be stale. */
export function judge({ phase, restored, outage, silentMs, lag }, isUpdating) {
  if (restored !== null) return ['restoring'];
  if (phase !== 'running' && phase !== 'joining') return ['stopping', 'this member is stopping'];
  if (silentMs !== null) return ['waiting', `Kafka has not answered for ${formatDuration(silentMs)}`];
  if (outage !== null) return ['waiting', 'this member is waiting out an outage'];
  if (phase === 'joining' || lag === null) return ['joining', 'this member has yet to take up its share of the work'];
  if (lag > 0) return ['behind', `${formatCount(lag, 'record is', 'records are')} waiting`];
  return isUpdating ? ['updating', 'a newer one is on its way to this page'] : ['live'];
}

export function enter(state, doubt) {
  document.body.dataset.state = state;
  setText('connection', NAMES[state]);
  setText('stale', doubt ? `This may be out of date: ${doubt}.` : '');
}

export function drawWarning({ outage, deadLetters }) {
  if (outage !== null) return drawBanner(`This member is waiting, and will go on by itself: ${outage}`);
  const unused = `This member could not use ${formatCount(deadLetters, 'record')}.`;
  drawBanner(deadLetters === 0 ? '' : `${unused} Its log and the dead-letter topic say why.`);
}

export function describeSilence(lastContact) {
  const since = lastContact === undefined ? '' : ` since ${formatTime(lastContact)}`;
  return `No word from this member${since}. The page keeps trying.`;
}
