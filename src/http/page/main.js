// One script runs both pages. A report holds its answers, and the live page asks a member for them.
import { byId } from './dom.js';
import { startLive } from './live.js';
import { startReport } from './report.js';

byId('logo').src = document.querySelector('link[rel=icon]').href;
if (byId('report')) startReport(JSON.parse(byId('report').textContent));
else startLive();
