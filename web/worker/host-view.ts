import type { Board } from '../../src/board/board.js';
import { hidInterfaces } from '../../src/parts/usb-host/device-model.js';
import type { UsbHost } from '../../src/parts/usb-host/usb-host.js';
import { declaredControls } from '../../src/protocols/hid/input-map.js';
import { isKey, USAGE_NAMES, usageName } from '../../src/protocols/hid/usages.js';
import { parseDevice, parseString } from '../../src/protocols/usb/descriptors.js';

/** A value that the device reports, other than a key. */
export interface Control {
  name: string;
  min: number;
  max: number;
  relative: boolean;
}

/** What the computer at the cable's other end knows and shows. */
export interface HostView {
  bus: 'USB' | 'PS/2';
  state: 'unplugged' | 'waiting' | 'starting' | 'failed' | 'ready' | 'suspended';
  product: string;
  /** Why the device is not ready. */
  obstacle?: string;
  hasKeyboard: boolean;
  /** The end of what has been typed. */
  text: string;
  locks: string[];
  controls: Control[];
  values: Record<string, number>;
}

const SHOWN_CHARACTERS = 2000;
const MOST_CONTROLS = 32;

/** Which it has depends on the mouse's ID. */
function ps2MouseControl(name: string): Control {
  const relative = !name.startsWith('button');
  return { name, min: relative ? -255 : 0, max: relative ? 255 : 1, relative };
}

export function hostView(board: Board): HostView | null {
  const { usbHost, ps2Host, chip, config } = board;
  const desktop = usbHost?.hid.desktop ?? ps2Host?.desktop;
  if (!desktop) return null;
  const { text, locks, controls: values } = desktop.state;
  const isMouse = config.parts.some(
    ({ kind, fields }) => kind.type === 'ps2-host' && fields.device === 'mouse',
  );
  const view: HostView = {
    bus: 'PS/2',
    state: ps2Host?.ready || text !== '' ? 'ready' : 'starting',
    product: isMouse ? 'Mouse' : 'Keyboard',
    hasKeyboard: !isMouse,
    controls: isMouse ? Object.keys(values).map(ps2MouseControl) : [],
    text: text.slice(-SHOWN_CHARACTERS),
    locks,
    values,
    ...(usbHost &&
      usbView(
        usbHost,
        board.boards.some(({ keyMatrix }) => keyMatrix),
      )),
  };
  return chip.power.mode === 'off' ? { ...view, state: 'unplugged', obstacle: undefined } : view;
}

function refusalOfAll({ enumerator, hid, descriptors, profile }: UsbHost): string | undefined {
  if (enumerator.state.progress !== 'done' || hid.interfaces.length > 0) return undefined;
  const refused = hidInterfaces(descriptors, profile).find(({ refusal }) => refusal);
  return refused && `the host refuses interface ${refused.number}: ${refused.refusal}`;
}

function usbView(host: UsbHost, hasKeys: boolean): Partial<HostView> {
  const { port, enumerator, descriptors, hid } = host;
  const fields = hid.interfaces.flatMap(({ report }) =>
    report.reports.flatMap(({ kind, fields }) => (kind === 'input' ? fields : [])),
  );
  const controls = new Map<string, Control>();
  for (const { usage, field } of hid.interfaces.flatMap(({ inputs }) => declaredControls(inputs))) {
    const { variable, relative, min, max, usages } = field;
    const name = usageName(usage);
    // Of a list of hundreds, only those that have a name or are active are shown.
    const isShown =
      usages.length <= MOST_CONTROLS || USAGE_NAMES.has(usage) || hid.desktop.state.controls[name];
    if (variable) controls.set(name, { name, min, max, relative });
    else if (isShown) controls.set(name, { name, min: 0, max: 1, relative });
  }

  const { progress } = enumerator.state;
  const states = { idle: 'waiting', running: 'starting', done: 'ready', failed: 'failed' } as const;
  const productIndex = parseDevice(descriptors.device).value?.productString;
  return {
    bus: 'USB',
    state:
      port.phase === 'suspended' ? 'suspended' : port.phase === 'settling' ? 'starting' : states[progress],
    product: (productIndex && parseString(descriptors.strings[productIndex] ?? []).value) || '',
    obstacle: progress === 'failed' ? enumerator.obstacle : refusalOfAll(host),
    hasKeyboard: fields.length > 0 ? fields.some(({ usages }) => isKey(usages[0])) : hasKeys,
    controls: [...controls.values()].slice(0, MOST_CONTROLS),
  };
}
