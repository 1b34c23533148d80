import { printable } from '../base/format.js';
import { hex } from '../base/hex.js';
import { PAGE_WORDS } from '../isa/core.js';
import type { Firmware, SourceMap, SourceSymbol } from './firmware.js';
import { romChecksum } from './image/cds.js';
import { changedOptions } from './image/formats.js';
import { countWords, type Image, usedWords } from './image/image.js';

function digits(value: number): string {
  return hex(value >>> 0, 4).slice(2);
}

/** Every line with its address and word. A macro's words follow its call, as `render` writes them. */
export function formatListing(
  { words }: Image,
  sourceMap: SourceMap,
  render: (address: number) => string,
): string {
  const symbols = new Map([...sourceMap.symbols.values()].map((symbol) => [lineKey(symbol.place), symbol]));
  const rows: string[] = [];
  let file: string | undefined;
  const code = (address: number): string => `${digits(address)} ${digits(words[address])}`;
  for (const { place, addresses, isActive } of sourceMap.lines) {
    if (place.file !== file) rows.push(...(file === undefined ? [] : ['']), `; ${(file = place.file)}`);
    const isOwnWord = addresses.length > 0 && !sourceMap.origins[addresses[0]]?.expansion;
    const symbol = isActive ? symbols.get(lineKey(place)) : undefined;
    const value = symbol && (symbol.kind === 'label' ? digits(symbol.value) : `   = ${valueText(symbol)}`);
    rows.push(
      row(`${place.line}`, isOwnWord ? code(addresses[0]) : (value ?? ''), ' ', place.lineText ?? ''),
    );
    for (const address of addresses.slice(Number(isOwnWord))) {
      rows.push(row('', code(address), '+', `        ${render(address)}`));
    }
  }
  return textOf(rows);
}

/** In one piece: adding the last line end afterwards would copy all of it again. */
function textOf(lines: string[]): string {
  return [...lines, ''].map(printable).join('\n');
}

function lineKey({ file, line }: SourceSymbol['place']): string {
  return `${line} ${file}`;
}

/** The source starts at a tab stop, so that its tabs line up as they do in the file. */
function row(line: string, code: string, mark: string, text: string): string {
  return `${line.padStart(6)}  ${code.padEnd(13)} ${mark} ${text}`.trimEnd();
}

function valueText({ value, bit }: SourceSymbol): string {
  return bit === undefined ? digits(value) : `${digits(value)}.${bit}`;
}

/** ROM use, free ranges, the checksum and the symbols. */
export function formatMap({ image, sourceMap }: Firmware): string {
  const used = usedWords(image);
  const total = countWords(image);
  const options = changedOptions(image);
  const symbols = [...(sourceMap?.symbols.values() ?? [])].sort((a, b) => a.value - b.value);
  const section = (title: string, belongs: (symbol: SourceSymbol) => boolean): string[] => {
    const rows = symbols.filter(belongs).map((symbol) => {
      const { file, line } = symbol.place;
      return [' ', valueText(symbol).padEnd(8), symbol.name.padEnd(31), `${file}:${line}`].join(' ');
    });
    return rows.length === 0 ? [] : ['', title, ...rows];
  };
  const isData = ({ isRegister, bit }: SourceSymbol): boolean => isRegister || bit !== undefined;
  const lines = [
    `ROM checksum  ${digits(romChecksum(image))}`,
    `Code options  ${options.join(' ') || 'the defaults'}`,
    '',
    'Page   Used   Free',
    ...used.map((count, page) => columns(page, count, PAGE_WORDS - count)),
    columns('all', total, image.words.length - total),
    '',
    'Free ROM',
    ...freeRanges(image).map(
      ([start, end]) => `  ${digits(start)}-${digits(end - 1)} ${`${end - start}`.padStart(6)}`,
    ),
    ...section('Labels', ({ kind }) => kind === 'label'),
    ...section('Registers and bits', isData),
    ...section('Constants', (symbol) => symbol.kind === 'constant' && !isData(symbol)),
  ];
  return textOf(lines);
}

function columns(first: string | number, ...rest: number[]): string {
  return `${first}`.padStart(4) + rest.map((count) => `${count}`.padStart(7)).join('');
}

function freeRanges({ placed }: Image): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  for (let start = placed.indexOf(0); start >= 0;) {
    const next = placed.indexOf(1, start);
    const end = next < 0 ? placed.length : next;
    ranges.push([start, end]);
    start = placed.indexOf(0, end);
  }
  return ranges;
}
