import type { Board } from '../../src/board/board.js';
import type { UsbHost } from '../../src/parts/usb-host/usb-host.js';
import { Page, usageName, usagePageOf } from '../../src/protocols/hid/usages.js';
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
const PS2_MOUSE: Control[] = [
  ...['x', 'y'].map((name) => ({ name, min: -255, max: 255, relative: true })),
  ...[1, 2, 3].map((number) => ({ name: `button${number}`, min: 0, max: 1, relative: false })),
];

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
    controls: isMouse ? PS2_MOUSE : [],
    text: text.slice(-SHOWN_CHARACTERS),
    locks,
    values,
    ...(usbHost && usbView(usbHost, board.keyMatrix !== undefined)),
  };
  return chip.power.mode === 'off' ? { ...view, state: 'unplugged', obstacle: undefined } : view;
}

function usbView(host: UsbHost, hasKeys: boolean): Partial<HostView> {
  const { port, enumerator, descriptors, hid } = host;
  const fields = hid.interfaces.flatMap(({ report }) =>
    report.reports.flatMap(({ kind, fields }) => (kind === 'input' ? fields : [])),
  );
  const controls = new Map<string, Control>();
  for (const { usages, variable, relative, min, max } of fields) {
    for (const [first, last] of usages.filter(([usage]) => usagePageOf(usage) !== Page.keyboard)) {
      // A list may name hundreds of usages, so only those that the device has sent are shown.
      const names = Array.from(
        { length: Math.min(last - first + 1, variable ? MOST_CONTROLS : 0) },
        (_, index) => usageName(first + index),
      );
      for (const name of names) controls.set(name, { name, min, max, relative });
    }
  }
  for (const name of Object.keys(hid.desktop.state.controls))
    if (!controls.has(name)) controls.set(name, { name, min: 0, max: 1, relative: false });

  const { progress } = enumerator.state;
  const states = { idle: 'waiting', running: 'starting', done: 'ready', failed: 'failed' } as const;
  const productIndex = parseDevice(descriptors.device).value?.productString;
  return {
    bus: 'USB',
    state:
      port.phase === 'suspended' ? 'suspended' : port.phase === 'settling' ? 'starting' : states[progress],
    product: (productIndex && parseString(descriptors.strings[productIndex] ?? []).value) || '',
    obstacle: progress === 'failed' ? enumerator.obstacle : undefined,
    hasKeyboard:
      fields.length > 0 ? fields.some(({ usages }) => usagePageOf(usages[0][0]) === Page.keyboard) : hasKeys,
    controls: [...controls.values()].slice(0, MOST_CONTROLS),
  };
}
