import { get, getJson, hasToken, LockedError, setToken } from './client.js';
import { byId, html } from './dom.js';
import { drawDisconnected, drawLocked, drawMember, drawPicker } from './view.js';

const POLL_MS = 1000;

/** The group is kept in the address, so that a link to it can be shared. */
const groupInAddress = () => new URLSearchParams(location.hash.slice(1)).get('group');

let groups = [];
let shownGroup;
let lastContact;
let timer;
let latestUpdate = 0;

async function fetchMember() {
  const fetchState = (group) => getJson('page/state', { group, search: byId('search').value });
  const pick = () => [groupInAddress(), shownGroup, groups[0]].find((name) => groups.includes(name)) ?? '';
  const member = await fetchState(pick());
  // Groups are only ever added, so their number tells when the list is stale.
  if (member.groupCount === groups.length || member.restored !== null) return member;
  groups = await getJson('page/groups');
  return fetchState(pick());
}

async function update() {
  clearTimeout(timer);
  const thisUpdate = ++latestUpdate;
  const { member, error } = await fetchMember().then(
    (member) => ({ member }),
    (error) => ({ error }),
  );
  // A search or another group has overtaken it.
  if (thisUpdate !== latestUpdate) return;
  if (error instanceof LockedError) return drawLocked(hasToken());
  if (!document.hidden) timer = setTimeout(update, POLL_MS);
  if (member === undefined) {
    // The member may come back after a reset, with other groups.
    groups = [];
    return drawDisconnected(lastContact);
  }
  lastContact = Date.now();
  shownGroup = member.group?.group ?? shownGroup;
  drawPicker(groups, shownGroup);
  drawMember(member);
}

async function download(path, extension) {
  try {
    const file = await (await get(path, { group: shownGroup })).blob();
    const name = [byId('application').textContent, shownGroup].filter(Boolean).join('-');
    const href = URL.createObjectURL(file);
    html('a', { href, download: `${name.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 80)}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch {
    // This shows why: the member is gone, or asks for a token.
    await update();
  }
}

byId('group').addEventListener(
  'change',
  ({ target }) => (location.hash = new URLSearchParams({ group: target.value })),
);
byId('search').addEventListener('input', update);
byId('download-csv').addEventListener('click', () => download('page/elements.csv', 'csv'));
byId('download-json').addEventListener('click', () => download('solutions', 'json'));
byId('unlock').addEventListener('submit', (event) => {
  event.preventDefault();
  setToken(byId('token').value);
  byId('token').value = '';
  update();
});
window.addEventListener('hashchange', update);
document.addEventListener('visibilitychange', update);
update();
