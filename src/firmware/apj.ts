import { inputError, type Place } from '../base/diagnostic.js';
import type { Device } from '../isa/device.js';
import { modelNamed, type VendorOption } from './image/vendor-options.js';

/** What an `.apj` file says about the build. */
export interface Apj {
  /** The root source as written, without the `$\` that stands for the project's folder. */
  source: string;
  sourcePlace: Place;
  model: string | undefined;
  options: VendorOption[];
}

interface Entry {
  key: string;
  value: string;
  place: Place;
}

export function parseApj(text: string, file: string, device: Device): Apj {
  const sections = parseSections(text, file);
  const chip = sections.get('mcu')?.find(({ key }) => key.toUpperCase() === 'NAME');
  if (!chip)
    throw inputError('bad-project', 'this is not an ELAN project: it has no NAME under [MCU]', { file });
  const model = modelNamed(device, chip.value, 'project', chip.place);

  const sources = (sections.get('source files') ?? []).filter(
    ({ key, value }) => /^file\d+$/i.test(key) && value !== '?' && value !== '',
  );
  if (sources.length === 0)
    throw inputError('bad-project', 'the project has no file under [Source Files]', { file });
  if (sources.length > 1) {
    const message = `the project has ${sources.length} sources, and em78 has no linker`;
    throw inputError('bad-project', message, sources[1].place, 'keep one, and INCLUDE the others in it');
  }
  const [{ value, place }] = sources;
  const options = (sections.get('codeoption') ?? []).map((entry) => ({ ...entry, name: entry.key }));
  return { source: value.replace(/^\$[\\/]/, ''), sourcePlace: place, model, options };
}

/** By lower-case name. Keys may repeat, and lines of any other form are the debugger's business. */
function parseSections(text: string, file: string): Map<string, Entry[]> {
  const sections = new Map<string, Entry[]>();
  let entries: Entry[] = [];
  text.split('\n').forEach((lineText, index) => {
    const line = lineText.trim();
    const equals = line.indexOf('=');
    if (line.startsWith('[') && line.endsWith(']')) {
      const name = line.slice(1, -1).trim().replace(/\s+/g, ' ').toLowerCase();
      sections.set(name, (entries = sections.get(name) ?? []));
    } else if (equals > 0) {
      const place = { file, line: index + 1, lineText };
      entries.push({ key: line.slice(0, equals).trim(), value: line.slice(equals + 1).trim(), place });
    }
  });
  return sections;
}
