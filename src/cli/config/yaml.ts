import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type ErrorCode } from 'yaml';
import { UsageError } from '../../core/errors.js';
import type { Written } from './settings.js';

/** Aliases can make a small file stand for a huge or endless one. */
const MAX_VALUES = 20_000;
const MAX_DEPTH = 32;

const QUOTE_IT = 'put a value that starts with a symbol or holds ": " in quotes';

// The parser's own messages can quote the text, which may be a secret.
const SYNTAX_FAULTS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape; use single quotes',
  BAD_INDENT: 'the indentation is off, or a bracket is not closed',
  BLOCK_AS_IMPLICIT_KEY: `the indentation is off, or a colon is misplaced; ${QUOTE_IT}`,
  MISSING_CHAR: 'a closing quote or bracket, a comma or a colon is missing',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  MULTIPLE_DOCS: 'the file holds more than one document',
  TAB_AS_INDENT: 'indent with spaces, not tabs',
};

/** Parses YAML, or JSON, which is part of it. */
export function readYaml(text: string, name: string): Written {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: false });
  const placeAt = (offset = 0): string => `${name}, line ${lineCounter.linePos(offset).line}`;
  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (fault) {
    throw new UsageError(`${placeAt(fault.pos[0])}: not valid YAML: ${SYNTAX_FAULTS[fault.code] ?? QUOTE_IT}`);
  }

  let values = 0;
  const convert = (node: unknown, place: string, depth: number): Written => {
    if (++values > MAX_VALUES || depth > MAX_DEPTH) {
      throw new UsageError(`${place}: more than ${MAX_VALUES} values, or ${MAX_DEPTH} levels of them`);
    }
    if (isAlias(node)) {
      const target = node.resolve(document);
      if (!target) throw new UsageError(`${place}: not valid YAML: ${QUOTE_IT}`);
      return convert(target, place, depth + 1);
    }
    if (isSeq(node)) return { place, list: node.items.map((item) => convert(item, place, depth + 1)) };
    if (isMap(node)) {
      const entries = node.items.map(({ key, value }) => {
        if (!isScalar(key)) throw new UsageError(`${place}: a key must be a name; ${QUOTE_IT}`);
        return [key.source ?? '', convert(value, placeAt(key.range?.[0]), depth + 1)] as const;
      });
      return { place, entries };
    }
    return isScalar(node) ? { place, text: node.source ?? '', value: node.value } : { place, text: '', value: null };
  };
  return convert(document.contents, name, 0);
}
