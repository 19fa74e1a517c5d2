// Polls a member, and shows the part that the address names.
import { drawAnswer, saveForGroup, shownGroup } from './answer.js';
import { get, getJson, hasToken, LockedError, Resource, setToken } from './client.js';
import { describeSilence, drawWarning, enter, judge } from './connection.js';
import { byId, setText } from './dom.js';
import { formatShare, formatTime } from './format.js';
import { drawBanner, drawTitle, groupInAddress, showNotice, showUnknownGroup } from './frame.js';
import { drawOverview } from './overview.js';
import { drawChanges, drawServiceCards } from './service-cards.js';

const POLL_MS = 1000;
/** How long a newer solution may take to show before the page says so. */
const PATIENCE_MS = 1500;

/** What the last poll said. It is undefined after a failed one, and until the first one for a new address. */
let member;
/** What is loaded for one group, or for the overview. Another group starts afresh, so no two are ever mixed. */
let loaded;
let lastContact;
let timer;
let latestPoll = 0;

function resourcesFor(group) {
  if (group === null) return { group, main: new Resource('page/overview', {}, draw) };
  const [main, changes] = ['page/answer', 'page/changes'].map((path) => new Resource(path, { group }, draw));
  return { group, main, changes };
}

function restoringNotice({ phase, restored }) {
  const text =
    phase === 'starting'
      ? 'This member is connecting to Kafka and checking its topics.'
      : `This member has read ${formatShare(restored)} of the saved state. The answer shows when it has read it all.`;
  return { title: 'Restoring', text, progress: restored };
}

function draw() {
  if (member === undefined) return;
  const { group, groupCount } = member;
  const content = loaded?.main.content;
  const isUpdating = loaded?.main.lateMs((group ?? member).sequence) > PATIENCE_MS;
  const [state, doubt] = judge(member, isUpdating);
  enter(state === 'live' && groupCount === 0 ? 'empty' : state, doubt);
  drawTitle(member.applicationId);
  drawWarning(member);
  if (state === 'restoring') return showNotice(restoringNotice(member));
  if (group === null && groupInAddress() !== null) return showUnknownGroup(groupInAddress());
  if (groupCount === 0) {
    const text =
      'The answer shows here once an element from the input topic is stored. To send a file, run streamcover produce.';
    return showNotice({ title: 'No elements yet', text });
  }
  if (content === undefined)
    return showNotice({ title: 'Loading', text: loaded.main.failure, group: groupInAddress() });
  if (group === null) return drawOverview({ ...content, asOf: `last changed at ${formatTime(content.timestamp)}` });
  drawAnswer(content, { isOneOfMany: groupCount > 1 });
  drawServiceCards(member, content.figures);
  drawChanges(loaded.changes.content?.changes);
}

function drawFailure(error) {
  if (error instanceof LockedError) {
    const text = hasToken()
      ? 'That token is not right.'
      : 'This page shows the ids of elements, so it asks for the token that is set as http.token.';
    enter('locked');
    drawBanner('');
    return showNotice({ title: 'Enter the token', text, asksToken: true });
  }
  enter('disconnected', 'this member does not answer');
  const text = describeSilence(lastContact);
  if (!byId('notice').hidden) return showNotice({ title: 'Disconnected', text });
  // What was on show stays there, greyed out.
  drawBanner(`${text} What it shows may be out of date.`);
  setText('lag', 'unknown');
}

async function poll() {
  clearTimeout(timer);
  const thisPoll = ++latestPoll;
  const asked = groupInAddress();
  const { state, error } = await getJson('page/state', asked === null ? {} : { group: asked }).then(
    (state) => ({ state }),
    (error) => ({ error }),
  );
  // Another address has overtaken it.
  if (thisPoll !== latestPoll) return;
  member = state;
  if (!document.hidden && !(error instanceof LockedError)) timer = setTimeout(poll, POLL_MS);
  if (error) return drawFailure(error);
  lastContact = Date.now();
  const group = member.group?.group ?? null;
  const hasContent = member.restored === null && (group !== null || (asked === null && member.groupCount > 0));
  if (!hasContent) loaded = undefined;
  else if (loaded?.group !== group) loaded = resourcesFor(group);
  draw();
  loaded?.main.refresh();
  loaded?.changes?.refresh();
}

async function downloadJson() {
  const group = shownGroup();
  try {
    saveForGroup(group, 'json', await (await get('solutions', { group })).blob());
  } catch {
    // This shows why: the member is gone, or asks for a token.
    await poll();
  }
}

export function startLive() {
  byId('download-json').addEventListener('click', downloadJson);
  byId('unlock').addEventListener('submit', (event) => {
    event.preventDefault();
    setToken(byId('token').value);
    byId('token').value = '';
    poll();
  });
  window.addEventListener('hashchange', () => {
    member = loaded = undefined;
    showNotice({ title: 'Loading', group: groupInAddress() });
    poll();
  });
  document.addEventListener('visibilitychange', () => {
    // A hidden tab does not poll, so it comes back with an old answer.
    if (!document.hidden && member) enter('updating', 'this tab was in the background');
    poll();
  });
  enter('connecting');
  showNotice({ title: 'Connecting' });
  poll();
}
