import type { HidInterface } from '../../../parts/usb-host/device-model.js';
import { Boot, bootKindOf } from '../../../protocols/hid/boot.js';
import type { ReportField, ReportLayout } from '../../../protocols/hid/report-descriptor.js';
import { isKey, USAGE_NAMES, usageIdOf } from '../../../protocols/hid/usages.js';
import type { User } from './user.js';

// What a host can be told at all, so that no trial asks for more.

const LAST_BOOT_KEY = 0x65;
const BOOT_KEYS = new Set(
  [...USAGE_NAMES].flatMap(([usage, name]) =>
    isKey(usage) && (usageIdOf(usage) <= LAST_BOOT_KEY || usageIdOf(usage) >= 0xe0) ? name : [],
  ),
);

/** A BIOS knows only the keys and controls of the boot layouts, and only of the boot interfaces that it found. */
export function canReceive({ board: { usbHost }, desktop }: User, name: string): boolean {
  if (usbHost?.profile !== 'bios') return true;
  const hasKeyboard = usbHost.hid.interfaces.some((hid) => bootKindOf(hid) === Boot.keyboard);
  return BOOT_KEYS.has(name) ? hasKeyboard : Object.hasOwn(desktop.state.controls, name);
}

/** The list of keys in a USB keyboard's report, if all its keys other than modifiers go there. */
export function keyListOf({
  board: { usbHost },
}: User): { hid: HidInterface; layout: ReportLayout; field: ReportField } | undefined {
  const lists = (usbHost?.hid.interfaces ?? []).flatMap((hid) =>
    hid.report.reports.flatMap((layout) =>
      layout.fields.flatMap((field) => {
        const hasKeys = field.usages.some((usage) => isKey(usage) && usageIdOf(usage) <= LAST_BOOT_KEY);
        return layout.kind === 'input' && hasKeys ? { hid, layout, field } : [];
      }),
    ),
  );
  return lists.length === 1 && !lists[0].field.variable ? lists[0] : undefined;
}
