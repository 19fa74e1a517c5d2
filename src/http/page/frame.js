// What is around an answer on both pages: the header, the question, and which one of the three parts is on show.
import { byId, setText, show } from './dom.js';

/** The group is kept in the address, so that a link to it can be shared. Null if there is none. */
export const groupInAddress = () => new URLSearchParams(location.hash.slice(1)).get('group');
export const addressOf = (group) => `#${new URLSearchParams({ group })}`;

export function drawTitle(title) {
  document.title = `${title} · streamcover`;
  setText('application', title);
}

export function drawBanner(text) {
  setText('banner', text);
  show('banner', text !== '');
}

export function drawHeading({ question, verdict, terms, asOf = '' }) {
  setText('problem', question);
  setText('verdict', verdict);
  setText('terms', terms);
  setText('as-of', asOf && ` · ${asOf}`);
}

let isArriving = false;
window.addEventListener('hashchange', () => (isArriving = true));

/** The name in the header changes together with what stands under it. */
export function showPart(part, group = null) {
  for (const id of ['notice', 'overview', 'answer']) show(id, id === part);
  show('heading', part !== 'notice');
  show('trail', group !== null);
  setText('group', group ?? '');
  if (!isArriving || part === 'notice') return;
  // The link that was followed is hidden now, and a keyboard must not lose its place.
  isArriving = false;
  byId('problem').focus();
}

export function showNotice({ title, text = '', progress, group, asksToken = false }) {
  showPart('notice', group);
  setText('notice-title', title);
  setText('notice-text', text);
  show('restored', progress !== undefined);
  byId('restored').value = progress ?? 0;
  show('unlock', asksToken);
}

export function showUnknownGroup(group) {
  showNotice({ group, title: 'No such group', text: `No group named “${group}” has a solution.` });
}
