import { drawAnswer } from './answer.js';
import { drawBanner, drawTitle, groupInAddress, showNotice, showUnknownGroup } from './frame.js';
import { drawOverview } from './overview.js';

export function startReport({ title, warnings, question, terms, views }) {
  for (const node of document.querySelectorAll('[data-live]')) node.hidden = true;
  document.body.dataset.state = 'report';
  drawTitle(title);
  drawBanner(warnings.join('\n'));
  const groups = views.map(({ group, figures }) => ({ ...figures, group }));

  function draw() {
    const name = groupInAddress() ?? (views.length === 1 ? views[0].group : null);
    const view = views.find(({ group }) => group === name);
    if (view) drawAnswer(view, { isOneOfMany: views.length > 1 });
    else if (name !== null) showUnknownGroup(name);
    else if (views.length > 0) drawOverview({ question, terms, groups });
    else showNotice({ title: 'No answer', text: 'No group has a solution.' });
  }
  window.addEventListener('hashchange', draw);
  draw();
}
