/** A usage is its page in the upper 16 bits and its id in the lower. */
export type Usage = number;

export const Page = { desktop: 1, keyboard: 7, led: 8, button: 9, consumer: 12 } as const;

export function usageOf(page: number, id: number): Usage {
  return page * 0x10000 + id;
}

export function usagePageOf(usage: Usage): number {
  return Math.floor(usage / 0x10000);
}

export function usageIdOf(usage: Usage): number {
  return usage % 0x10000;
}

export function isKey(usage: Usage): boolean {
  return usagePageOf(usage) === Page.keyboard;
}

export function isVendorDefined(usage: Usage): boolean {
  return usagePageOf(usage) >= 0xff00;
}

/** A keyboard that cannot tell which keys are down fills its list with this. */
export const ROLL_OVER = usageOf(Page.keyboard, 1);

const NAMES = new Map<Usage, string>();
export const USAGE_NAMES: ReadonlyMap<Usage, string> = NAMES;

function name(page: number, firstId: number, names: string): void {
  names.split(' ').forEach((text, index) => NAMES.set(usageOf(page, firstId + index), text));
}

name(Page.desktop, 0x01, 'pointer mouse');
name(Page.desktop, 0x04, 'joystick gamepad keyboard keypad');
name(Page.desktop, 0x30, 'x y z rx ry rz slider dial wheel hat');
name(Page.desktop, 0x80, 'system-control power-down sleep wake-up');
name(Page.keyboard, 0x04, 'A B C D E F G H I J K L M N O P Q R S T U V W X Y Z 1 2 3 4 5 6 7 8 9 0');
name(Page.keyboard, 0x28, 'Enter Escape Backspace Tab Space Minus Equal LeftBracket RightBracket Backslash');
name(Page.keyboard, 0x33, 'Semicolon Quote Backquote Comma Period Slash CapsLock');
name(Page.keyboard, 0x3a, 'F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12 PrintScreen ScrollLock Pause');
name(Page.keyboard, 0x49, 'Insert Home PageUp Delete End PageDown Right Left Down Up NumLock');
name(
  Page.keyboard,
  0x54,
  'PadSlash PadStar PadMinus PadPlus PadEnter Pad1 Pad2 Pad3 Pad4 Pad5 Pad6 Pad7 Pad8',
);
name(Page.keyboard, 0x61, 'Pad9 Pad0 PadPeriod IntlBackslash Menu');
name(Page.keyboard, 0xe0, 'LeftCtrl LeftShift LeftAlt LeftMeta RightCtrl RightShift RightAlt RightMeta');
name(Page.led, 0x01, 'num-lock caps-lock scroll-lock compose kana');
name(Page.consumer, 0x01, 'consumer-control');
name(Page.consumer, 0xb5, 'next-track previous-track stop');
name(Page.consumer, 0xcd, 'play-pause');
name(Page.consumer, 0xe2, 'mute');
name(Page.consumer, 0xe9, 'volume-up volume-down');

/** `x`, `button3`, `CapsLock`; else page and id in hex, as in `ff00:0001`. */
export function usageName(usage: Usage): string {
  const page = usagePageOf(usage);
  const id = usageIdOf(usage);
  if (page === Page.button) return `button${id}`;
  return NAMES.get(usage) ?? [page, id].map((part) => part.toString(16).padStart(4, '0')).join(':');
}
