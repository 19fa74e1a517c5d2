import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../scripts/launcher/index.js';
import { renderReport } from '../../../src/http/report.js';
import { coverage, cut, Engine, facilityLocation, radius } from '../../../src/index.js';
import { Command } from '../../support/service-process.js';
import { ROOT } from '../tools.js';
import { downloaded, eventually, listedIds, rowsOf, textOf, useBrowser } from './browser.js';

const open = useBrowser();

function answerTo(options, records, more = {}) {
  const engine = new Engine({ effort: 0, ...options });
  for (const record of records) engine.offer(record);
  const solution = engine.finish();
  return { problem: engine.problem, solution, account: engine.account(), ...more };
}

function newPath() {
  const folder = temporaryFolder('report');
  onTestFinished(folder.remove);
  return join(folder.path, 'report.html');
}

async function openReport(report, options) {
  const path = newPath();
  writeFileSync(path, await renderReport({ title: 'sites.csv', ...report }));
  return open(pathToFileURL(path).href, { offline: true, ...options });
}

/** The number of the map's pixels that have the colour of the uncovered. */
const redPixelsOf = (page) =>
  eventually(() =>
    page.$eval('#map', (canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1] < 120 && data[at + 2] < 120).length;
    }),
  );

test('the built command writes a report with a map and a curve', async () => {
  const [path, plots] = [newPath(), join(ROOT, 'examples/data/plots')];
  const flags = ['--config', `${plots}.yaml`, '--curve', '10%,20%,30%,100%', '--report', path];
  expect(await new Command(['solve', `${plots}.csv`, ...flags]).exited).toMatchObject({ code: 0 });
  const page = await open(pathToFileURL(path).href, { offline: true });
  await textOf(page, '#problem').toBe(
    'Which elements serve 90% of all points within 3 km, by value, for the least weight?',
  );
  await rowsOf(page, '#uncovered').toEqual([['hills', '500', '1']]);
  await redPixelsOf(page).toBeGreaterThan(0);
  expect(await page.locator('#levels tbody tr').count()).toBe(4);
  // Three levels have the same answer, and must not be stacked.
  expect((await page.locator('#curve-chart [aria-label="y-axis tick label"] text').allTextContents()).at(-1)).toBe(
    '10K',
  );
});

test('a report lists the parts of the rules, those that are short first, and maps a given site', async () => {
  const [path, data] = [newPath(), (name) => join(ROOT, 'examples/data', name)];
  const rules = ['--at-least', 'status=2', '--target-per', 'borough', '--given', data('leased.csv')];
  const command = new Command(['solve', data('offers.csv'), '-c', data('plots.yaml'), ...rules, '--report', path]);
  expect(await command.exited).toMatchObject({ code: 3 });
  const page = await open(pathToFileURL(path).href, { offline: true });
  await textOf(page, '#parts-count').toBe('4 of 5 parts met');
  await rowsOf(page, '#parts').toMatchObject({ 0: ['status: closed', 'at least 2', '1 element', 'short'], length: 6 });
  await textOf(page, '#status').toBe('short');
  expect(await page.isVisible('#given-key')).toBe(true);
});

test("users' text stays text, wherever it stands", async () => {
  const ids = ['</script><script>alert(1)</script>', '<!--<script>', "$& $' $`", '=1+1', "'=1+1", '\u2028 "&amp;'];
  const records = ids.map((id, index) => ({ id, weight: index + 1, items: [index] }));
  const objective = coverage({ needs: [...ids.keys(), '</title><img src=x>'].map(String) });
  const answer = answerTo({ objective, target: 6 }, records, { group: ids[0] });
  const page = await openReport({ title: `</title>${ids[0]}$&`, answers: [answer], warnings: [ids[1]] });
  await listedIds(page).toEqual(ids);
  expect(await page.title()).toBe(`</title>${ids[0]}$& · streamcover`);
  expect([await page.textContent('#group'), await page.textContent('#banner')]).toEqual(ids.slice(0, 2));
  await rowsOf(page, '#uncovered').toEqual([['</title><img src=x>', '1', '1']]);
  const written = parse((await downloaded(page, 'Download CSV')).content, { bom: true, columns: true });
  expect(written.map(({ id }) => id)).toEqual(ids.with(3, "'=1+1").with(4, "''=1+1"));
});

test('it has the question, the answer, its bound and the curve, and nothing of the service', async () => {
  const records = [
    { id: 'left', weight: 2, items: ['a', 'b'] },
    { id: 'right', weight: 3, items: ['c', 'd'] },
  ];
  const answer = answerTo({ objective: coverage(), target: '100%' }, records);
  const curve = [
    { target: 2, status: 'met', value: 2, weight: 2, elements: ['left'] },
    { target: 4, status: 'met', value: 4, weight: 5, elements: ['left', 'right'] },
  ];
  const page = await openReport({
    answers: [{ ...answer, solution: { ...answer.solution, lowerBound: 4, gap: 0.25 }, curve }],
  });
  await textOf(page, '#problem').toBe('Which elements cover 100% of all items, for the least weight?');
  expect(await page.textContent('#verdict')).toBe(
    '2 elements, weighing 5, reach a value of 4, which is 100% of the whole demand.',
  );
  expect(await page.innerText('#gap-card')).toMatch(/≤ 25%\s+the optimum weighs at least 4/);
  await rowsOf(page, '#levels').toEqual([
    ['2', 'met', '2', '50%', '2', '1'],
    ['4', 'met', '4', '100%', '5', '2'],
  ]);
  expect(await page.locator('#curve-chart .point circle').count()).toBe(2);
  await page.hover('#curve-chart .point circle');
  await textOf(page, '#curve-chart [aria-label=tip]').toContain('1 element of weight 2');
  expect(await page.innerText('body')).not.toMatch(/Connecting|Records waiting|Recent changes|Who serves whom/);
});

test('where no script runs, it still has the question and the figures', async () => {
  const answer = answerTo({ objective: coverage(), target: 1 }, [{ id: 'a', weight: 3, items: ['x'] }]);
  const page = await openReport({ answers: [answer] }, { javaScriptEnabled: false });
  expect(await page.innerText('body')).toContain(
    'for the least weight? Status: met. Elements: 1. Weight: 3. Value: 1.',
  );
});

test.each(['light', 'dark'])('a map across the date line works by keyboard, on a phone, in %s', async (colorScheme) => {
  const references = [
    { id: 'Taveuni', point: [-16.8, 179.9] },
    { id: 'Qamea', point: [-16.8, -179.8] },
    { id: 'Suva', point: [-18.1, 178.4] },
  ];
  const answer = answerTo({ objective: radius({ references, within: '50km' }), target: 2 }, [
    { id: 'depot', point: [-16.8, 180] },
  ]);
  const page = await openReport({ answers: [answer] }, { colorScheme, viewport: { width: 360, height: 700 } });
  await redPixelsOf(page).toBeGreaterThan(0);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  await page.getByRole('button', { name: 'Suva' }).press('Enter');
  await textOf(page, '#map-readout').toBe('Suva is uncovered.');
  await page.getByRole('button', { name: 'depot' }).press('Enter');
  await textOf(page, '#map-readout').toBe('depot is chosen, and serves 2 points.');
  await page.keyboard.press('ArrowRight');
  await textOf(page, '#map-readout').toBe('Qamea is served by depot, 21.29 km away.');
  for (let step = 0; step < 4; step++) await page.keyboard.press('+');
  await textOf(page, '#map-note').toBe('3 points are out of view.');
  await redPixelsOf(page).toBe(0);
  await page.getByRole('button', { name: 'Fit all' }).press('Enter');
  await textOf(page, '#map-note').toBe('');
});

test('100,000 points are all on the map, and the page still has few nodes', async () => {
  const references = Array.from({ length: 100_000 }, (_, index) => [index % 400, Math.floor(index / 400)]);
  const sites = Array.from({ length: 40 }, (_, index) => ({
    id: `s${index}`,
    point: [25 + 50 * (index % 8), 25 + 50 * Math.floor(index / 8)],
  }));
  const answer = answerTo({ objective: radius({ references, within: 27 }), target: '100%' }, sites);
  const page = await openReport({ answers: [answer] });
  await textOf(page, '#left').toBe((100_000 - answer.solution.value).toLocaleString('en'));
  await redPixelsOf(page).toBeGreaterThan(1000);
  expect(await page.textContent('#map-note')).toBe('');
  await page.hover('#map');
  await textOf(page, '#map-readout').toMatch(/^\d+ is served by s(19|20), [\d.]+ away\.$/);
  await page.fill('#uncovered-search', '400');
  await textOf(page, '#uncovered .id').toBe('400');
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

test('thousands of groups open on an overview, and each has its own answer', async () => {
  const answerOf = (target) => answerTo({ objective: coverage(), target }, [{ id: `for ${target}`, items: ['a'] }]);
  const met = answerOf(1);
  const answers = Array.from({ length: 3000 }, (_, index) => ({
    ...(index === 2500 ? answerOf(5) : met),
    group: `g${index}`,
  }));
  const page = await openReport({ answers });
  await page.click('#groups a');
  await listedIds(page).toEqual(['for 5']);
  expect(await page.textContent('#verdict')).toContain('That is 4 short of the target.');
  await page.goBack();
  await textOf(page, '#verdict').toContain('1 of 3,000 groups misses its target');
  await page.evaluate("location.hash = 'group=g'");
  await textOf(page, '#notice-title').toBe('No such group');
});

test('vectors list the least well represented, and an objective with no demand or no answer has a report too', async () => {
  const references = [
    [1, 0, 0],
    [3, 4, 0],
  ];
  const answers = [
    answerTo({ objective: facilityLocation({ references }), budget: 1 }, [{ id: 'v', vector: [1, 0, 0] }], {
      group: 'vectors',
    }),
    answerTo({ objective: cut(), budget: 1 }, [{ id: 'u', edges: ['w'] }], { group: 'graph' }),
    answerTo({ objective: radius({ references: [[1, 1]], within: 0 }), budget: 1 }, [], { group: 'empty' }),
  ];
  const page = await openReport({ answers });
  const goTo = (group) => page.evaluate(`location.hash = 'group=${group}'`);
  await goTo('vectors');
  await rowsOf(page, '#uncovered').toEqual([
    ['2', 'v', '0.6'],
    ['1', 'v', '1'],
  ]);
  await goTo('graph');
  await rowsOf(page, '#elements').toEqual([['u', '1', '1', '1']]);
  expect(await page.isVisible('#uncovered-card')).toBe(false);
  await goTo('empty');
  await textOf(page, '#elements').toBe('No element is chosen.');
  await redPixelsOf(page).toBeGreaterThan(0);
});
