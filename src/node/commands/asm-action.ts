import { extensionOf } from '../../asm/file-system.js';
import { formatListing, formatMap } from '../../asm/listing.js';
import type { Firmware } from '../../asm/source-map.js';
import { inputError } from '../../diagnostics/diagnostic.js';
import { hex } from '../../diagnostics/hex.js';
import { createRenderer } from '../../disasm/render.js';
import { romChecksum } from '../../image/cds.js';
import { changedOptions, IMAGE_WRITERS, type ImageWriter } from '../../image/formats.js';
import { usedWords } from '../../image/image.js';
import { ROM_WORDS } from '../../isa/memory.js';
import { type Output, protectInputs, writeAll } from '../output-files.js';
import { loadFirmware } from '../load-firmware.js';
import { print, report } from '../terminal.js';
import type { AsmFlags } from './asm.js';

export function runAsm(path: string, flags: AsmFlags): void {
  const target =
    flags.output === undefined ? undefined : { path: flags.output, writer: writerFor(flags.output) };
  const firmware = loadFirmware(path, flags);
  const { image, sourceMap } = firmware;
  const texts: Output[] = [];
  if (flags.listing !== undefined) texts.push({ path: flags.listing, data: listingOf(firmware, path) });
  if (flags.map !== undefined) texts.push({ path: flags.map, data: formatMap(firmware) });
  const images: Output[] = target ? [{ path: target.path, data: target.writer.write(image) }] : [];
  const sources = [...(sourceMap?.files.keys() ?? [])];
  // An image may be rewritten in place, to change its options.
  protectInputs(texts, [path]);
  protectInputs([...images, ...texts], sources);
  writeAll([...images, ...texts]);

  const lost = changedOptions(image.options).filter(({ key }) => target && !target.writer.holds(key));
  if (target && lost.length > 0) {
    const message = `this format has no room for the code options ${lost.map(({ setting }) => setting).join(', ')}`;
    const hint = 'give them with --option when you use the file, and set them in the programmer';
    report([{ severity: 'warning', code: 'options-lost', message, place: { file: target.path }, hint }]);
  }
  if (texts.some((text) => text.path === '/dev/stdout')) return;
  const used = usedWords(image).reduce((sum, words) => sum + words);
  print(`${used} of ${ROM_WORDS} words, ROM checksum ${hex(romChecksum(image), 4)}`);
}

function writerFor(file: string): ImageWriter {
  const writer = IMAGE_WRITERS.get(extensionOf(file));
  if (writer) return writer;
  const hint = `the name must end in ${[...IMAGE_WRITERS.keys()].join(', ')}`;
  throw inputError('unknown-format', 'cannot write an image of this kind', { file }, hint);
}

function listingOf(firmware: Firmware, file: string): string {
  if (firmware.sourceMap)
    return formatListing(firmware.image, firmware.sourceMap, createRenderer(firmware).render);
  throw inputError('no-source', 'an image has no source to list', { file }, 'use em78 disasm');
}
