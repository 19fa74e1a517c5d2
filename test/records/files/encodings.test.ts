import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { cut } from '../../../src/objectives/cut.js';
import { elementsOf, read } from './helpers.js';

const SITES = [
  ['Zoë €', 1.5, ['a', 'é']],
  ['00501', 2, ['b']],
];

// prettier-ignore
const FILES = [
  ['jsonl', '{"id":"Zoë €","weight":1.5,"items":["a","é"]}\n{"id":"00501","weight":2,"items":["b"]}\n', {}, SITES],
  ['json', '[\n{"id":"Zoë €","weight":1.5,\n"items":["a","é"]},\n{"id":"00501","weight":2,"items":["b"]}\n]\n', {}, SITES],
  ['csv', 'id,weight,items\nZoë €,1.5,a|é\n00501,2,b\n', {}, SITES],
  ['arff', "@relation r\n@attribute id string\n@attribute weight real\n@attribute a {0,1}\n@attribute é {0,1}\n" +
    "@attribute b {0,1}\n@data\n'Zoë €',1.5,1,1,0\n{0 00501,1 2,4 1}\n", {}, SITES],
  ['baskets', 'a é\nb\n', { format: 'baskets' }, [['1', 1, ['a', 'é']], ['2', 1, ['b']]]],
  ['snap', '# é\n1\t2\n', { format: 'snap', objective: cut() }, [['1', 1, ['2']], ['2', 1, ['1']]]],
  ['gset', '3 1\n1 2 1\n', { format: 'gset' }, [['1', 1, ['1', '2']], ['2', 1, ['2', '1']], ['3', 1, ['3']]]],
  ['orlib-scp', '2 2\n5 7\n2 1 2\n1 2\n', { format: 'orlib-scp' }, [['1', 5, ['1']], ['2', 7, ['1', '2']]]],
  ['orlib-rail', '2 2\n5 1 1\n7 2 1 2\n', { format: 'orlib-rail' }, [['1', 5, ['1']], ['2', 7, ['1', '2']]]],
];

const SAVED_AS = Object.entries({
  plain: (text) => text,
  gzip: (text) => gzipSync(text),
  'UTF-8 with a mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16BE with no mark': (text) => iconv.encode(text, 'utf-16be'),
  'UTF-16BE': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
  'UTF-16LE with no mark': (text) => iconv.encode(text, 'utf-16le'),
  'UTF-32LE': (text) => iconv.encode(text, 'utf-32le', { addBOM: true }),
  'UTF-32BE': (text) => iconv.encode(text, 'utf-32be', { addBOM: true }),
  'gzipped UTF-16': (text) => gzipSync(iconv.encode(text, 'utf-16le', { addBOM: true })),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'empty rows': (text) => `\n${text.replaceAll('\n', '\n  \n\n')}`,
  'no last line end': (text) => text.trimEnd(),
});

describe.each(FILES)('%s', (format, text, options, expected) => {
  it.each(SAVED_AS)('reads the same as %s, however the bytes arrive', async (_, save) => {
    for (const chunkSize of [3, 1000])
      expect(await elementsOf(save(text), { ...options, chunkSize })).toEqual(expected);
  });

  it('says that an empty file is empty', () => expect(read(' \n', options)).rejects.toThrow('input is empty'));

  it('passes over a title', async () => {
    // A title above baskets of words could be a basket.
    const headerLine = format === 'baskets' ? 1 : undefined;
    expect(await elementsOf(`Sites of the north\n\n${text}`, { ...options, headerLine })).toEqual(expected);
  });
});

const line = (id) => `{"id":"${id}","items":["a"]}\n`;

it('finds a code page whose first accent comes long after the start, and says so', async () => {
  const bytes = iconv.encode(line('x'.repeat(999)).repeat(600) + line('é'), 'windows-1252');
  const { elements, notes } = await read(bytes);
  expect(elements.at(-1)[0]).toBe('é');
  expect(notes[0]).toMatch(/Windows-1252; --encoding/);
});

it('says so too if the only accent is the last byte', async () => {
  const { elements, notes } = await read(Buffer.from('id,items\na,café', 'latin1'));
  expect(elements).toEqual([['a', 1, ['café']]]);
  expect(notes.join()).toMatch(/Windows-1252; --encoding/);
});

it('reads UTF-8 wherever a chunk cuts through a character', async () => {
  const id = 'é€😀é😀€';
  for (let chunkSize = 1; chunkSize <= 9; chunkSize++)
    expect(await elementsOf(`items,id\na,${id}`, { chunkSize })).toEqual([[id, 1, ['a']]]);
});

it('reads another code page by its name', async () => {
  expect(await elementsOf(iconv.encode(line('Київ'), 'cp1251'), { encoding: 'cp1251' })).toEqual([['Київ', 1, ['a']]]);
  await expect(read(iconv.encode(line('Харків'), 'cp1251'))).rejects.toThrow('give --encoding');
  await expect(read(line('a'), { encoding: 'klingon' })).rejects.toThrow('--encoding klingon is not known');
});

it('refuses only the line of a UTF-8 file that has a stray byte', async () => {
  const bytes = Buffer.concat([Buffer.from(line('éè')), Buffer.from(line('é'), 'latin1'), Buffer.from(line('c'))]);
  const { elements, skipped } = await read(bytes, { skipInvalid: true });
  expect(elements.map(([id]) => id)).toEqual(['éè', 'c']);
  expect(skipped).toEqual([expect.stringMatching(/line 2: .*--encoding/)]);
});

it('does not take the zeros that a crash leaves in a file for UTF-16', async () => {
  const { elements, skipped } = await read(`${line('a')}${'\0'.repeat(99)}\n${line('b')}`, { skipInvalid: true });
  expect([elements.map(([id]) => id), skipped.length]).toEqual([['a', 'b'], 1]);
});

it('refuses gzip that is cut short, even when skipping bad rows', async () => {
  const packed = gzipSync(line('a'.repeat(999)).repeat(600));
  await expect(read(packed.subarray(0, -200), { skipInvalid: true })).rejects.toThrow('damaged or cut short');
});

it('names a binary format', () => expect(read('PK\x03\x04 and so on')).rejects.toThrow('spreadsheet'));
