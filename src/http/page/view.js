import { drawAnswer } from './answer.js';
import { byId, html, setChildren, setText, show } from './dom.js';
import { formatCount, formatNumber, formatShare, formatTime } from './format.js';

const CONNECTION_NAMES = {
  live: 'Live',
  empty: 'Live',
  restoring: 'Restoring',
  waiting: 'Waiting',
  stopping: 'Stopping',
  locked: 'Locked',
  disconnected: 'Disconnected',
};

/** With a notice, it takes the place of the answer. */
function enter(state, { banner = '', notice } = {}) {
  document.body.dataset.state = state;
  setText('connection', CONNECTION_NAMES[state]);
  setText('banner', banner);
  show('banner', banner !== '');
  show('answer', notice === undefined);
  show('notice', notice !== undefined);
  setText('notice-title', notice?.title ?? '');
  setText('notice-text', notice?.text ?? '');
  show('restored', notice?.progress !== undefined);
  byId('restored').value = notice?.progress ?? 0;
  show('unlock', state === 'locked');
}

function drawHeader({ applicationId, problem: { objective, target, share, budget, epsilon } }) {
  document.title = `${applicationId} · streamcover`;
  setText('application', applicationId);
  const goal = share === null ? `a value of ${formatNumber(target ?? 0)}` : `${formatNumber(share)}% of all the value`;
  const aim =
    target === null
      ? `The most value within a weight of ${formatNumber(budget)}`
      : `The least weight that reaches ${goal}`;
  setText('problem', `${aim} · ${objective} · ε = ${epsilon}`);
}

export function drawPicker(names, chosen) {
  show(
    'picker',
    names.some((name) => name !== 'default'),
  );
  setChildren('group', names, () => names.map((name) => html('option', { value: name }, name)));
  if (byId('group').value !== chosen) byId('group').value = chosen;
}

function warningFor({ outage, deadLetters }) {
  if (outage !== null) return `This member is waiting, and will go on by itself: ${outage}`;
  if (deadLetters === 0) return '';
  return `This member could not use ${formatCount(deadLetters, 'record')}. Its log and the dead-letter topic say why.`;
}

export function drawMember(member) {
  drawHeader(member);
  const banner = warningFor(member);
  if (member.restored !== null) {
    const text =
      member.phase === 'starting'
        ? 'This member is connecting to Kafka and checking its topics.'
        : `This member has read ${formatShare(member.restored)} of the saved state. The answer shows when it has read it all.`;
    return enter('restoring', { banner, notice: { title: 'Restoring', text, progress: member.restored } });
  }
  const isRunning = member.phase === 'running' || member.phase === 'joining';
  const trouble = isRunning ? (member.outage === null ? undefined : 'waiting') : 'stopping';
  if (member.group === null) {
    const text =
      'The answer shows here once an element from the input topic is stored. To send a file, run streamcover produce.';
    return enter(trouble ?? 'empty', { banner, notice: { title: 'No elements yet', text } });
  }
  enter(trouble ?? 'live', { banner });
  drawAnswer(member);
}

export function drawLocked(wasRefused) {
  const text = wasRefused
    ? 'That token is not right.'
    : 'This page shows the ids of elements, so it asks for the token that is set as http.token.';
  show('picker', false);
  enter('locked', { notice: { title: 'Enter the token', text } });
}

/** An answer that was on show stays there, greyed out. */
export function drawDisconnected(lastContact) {
  const since = lastContact === undefined ? '' : ` since ${formatTime(lastContact)}`;
  const text = `No word from this member${since}. The page keeps trying.`;
  if (byId('answer').hidden) enter('disconnected', { notice: { title: 'Disconnected', text } });
  else enter('disconnected', { banner: `${text} What it shows may be out of date.` });
}
