// The live page's files and a fixed set of answers, joined into one file that needs no network.
import { createHash } from 'node:crypto';
import type { Filters } from '../records/fields/where.js';
import { questionOf, termsOf } from './answer/question.js';
import { type Answer, type AnswerView, viewOf } from './answer/view.js';
import { readAsset, STRICT_POLICY } from './assets.js';

export type { Answer };

export interface Report {
  /** The name of the input, or of the application. */
  readonly title: string;
  readonly filters?: Filters;
  /** One for each group. */
  readonly answers: readonly Answer[];
  /** Shown above everything else. */
  readonly warnings?: readonly string[];
}

const asText = (text: string): string => text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Only `<` can end a script element, or start a comment in one. */
const asScriptData = (data: unknown): string => JSON.stringify(data).replaceAll('<', '\\u003c');

const hashOf = (content: string): string => `'sha256-${createHash('sha256').update(content).digest('base64')}'`;

/** For a preview that runs no script. */
function inPlainWords([view, ...others]: readonly AnswerView[]): string {
  if (!view || others.length > 0) return '';
  const { status, chosen, weight, value } = view.figures;
  return `${view.question} Status: ${status}. Elements: ${chosen}. Weight: ${weight}. Value: ${value}.`;
}

export async function renderReport({ title, filters, answers, warnings = [] }: Report): Promise<string> {
  const [page, style, script, icon] = await Promise.all([
    readAsset('index.html'),
    readAsset('page.css'),
    readAsset('page.js'),
    readAsset('icon.svg'),
  ]);
  const problem = answers[0]?.problem;
  const heading = problem && { question: questionOf(problem), terms: termsOf(problem, filters) };
  const views = answers.map((answer) => viewOf({ ...answer, filters }, answers.length));
  const policy = [...STRICT_POLICY, `script-src ${hashOf(script)}`, `style-src ${hashOf(style)}`, 'img-src data:'];
  const head = [
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" />`,
    `<title>${asText(title)} · streamcover</title>`,
    `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}" />`,
    `<style>${style}</style>`,
    `<script id="report" type="application/json">${asScriptData({ title, warnings, ...heading, views })}</script>`,
    `<script type="module">${script}</script>`,
  ];
  // With functions, a `$` in a user's text means nothing.
  return page
    .replace('<noscript>', () => `<noscript>${asText(inPlainWords(views))} `)
    .replace(/<title>.*<\/script>/s, () => head.join('\n'));
}
