import { Page, usageName, usageOf } from '../hid/usages.js';

const EXTENDED = 0xe0;
const PAUSE_PREFIX = 0xe1;
const BREAK = 0xf0;
const PREFIXES = [EXTENDED, PAUSE_PREFIX, BREAK];

/** Scan code set 2, with E0 before the extended codes. */
const SET_2 = `
  1C A  32 B  21 C  23 D  24 E  2B F  34 G  33 H  43 I  3B J  42 K  4B L  3A M  31 N  44 O  4D P  15 Q  2D R  1B S
  2C T  3C U  2A V  1D W  22 X  35 Y  1A Z  16 1  1E 2  26 3  25 4  2E 5  36 6  3D 7  3E 8  46 9  45 0
  5A Enter  76 Escape  66 Backspace  0D Tab  29 Space  4E Minus  55 Equal  54 LeftBracket  5B RightBracket
  5D Backslash  4C Semicolon  52 Quote  0E Backquote  41 Comma  49 Period  4A Slash  58 CapsLock  61 IntlBackslash
  05 F1  06 F2  04 F3  0C F4  03 F5  0B F6  83 F7  0A F8  01 F9  09 F10  78 F11  07 F12  E07C PrintScreen
  7E ScrollLock  E070 Insert  E06C Home  E07D PageUp  E071 Delete  E069 End  E07A PageDown  E074 Right  E06B Left
  E072 Down  E075 Up  77 NumLock  E04A PadSlash  7C PadStar  7B PadMinus  79 PadPlus  E05A PadEnter  69 Pad1
  72 Pad2  7A Pad3  6B Pad4  73 Pad5  74 Pad6  6C Pad7  75 Pad8  7D Pad9  70 Pad0  71 PadPeriod  E02F Menu
  14 LeftCtrl  12 LeftShift  11 LeftAlt  E01F LeftMeta  E014 RightCtrl  59 RightShift  E011 RightAlt  E027 RightMeta`;

/** Print Screen sends 84 while Alt is down, and Pause E0 7E while Ctrl is. Linux knows the rest as well. */
const OTHER_CODES = '84 PrintScreen  7F PrintScreen  E077 Pause  E07E Pause  02 F7';

// These give a HID usage for each code, so that it has the same name on both hosts.
const RARE_KEYS =
  '0F 67  2F 68  37 69  3F 6A  57 72  6D 85  51 87  13 88  6A 89  64 8A  67 8B  27 8C  63 92  62 93  5F 94';
const POWER_KEYS = 'E037 81  E03F 82  E05E 83';
const MEDIA_KEYS = `
  E04D B5  E015 B6  E03B B7  E034 CD  E023 E2  E032 E9  E021 EA  E050 183  E048 18A  E02B 192  E040 194
  E010 221  E03A 223  E038 224  E030 225  E028 226  E020 227  E018 22A`;

function entriesOf(table: string): [code: number, name: string][] {
  return [...table.matchAll(/(\w+) (\w+)/g)].map(([, code, name]) => [parseInt(code, 16), name]);
}

function usagesOf(page: number, table: string): [code: number, name: string][] {
  return entriesOf(table).map(([code, id]) => [code, usageName(usageOf(page, parseInt(id, 16)))]);
}

const KEYS = new Map([...entriesOf(SET_2), ...entriesOf(OTHER_CODES), ...usagesOf(Page.keyboard, RARE_KEYS)]);
const CONTROLS = new Map([...usagesOf(Page.desktop, POWER_KEYS), ...usagesOf(Page.consumer, MEDIA_KEYS)]);

/** The media and power keys, which USB reports as controls. */
export const CONTROL_KEYS: readonly string[] = [...CONTROLS.values()];

export interface KeyEvent {
  /** Undefined for a code that is no key. */
  key: string | undefined;
  down: boolean;
}

/**
 * Gives undefined while the bytes are only the start of a code. Prefixes may repeat and come in any order, since a
 * keyboard that is cut off may start its code again.
 */
export function decodeScanCode(bytes: readonly number[]): KeyEvent | undefined {
  const last = bytes[bytes.length - 1];
  if (PREFIXES.includes(last)) return undefined;
  const start = bytes.findLastIndex((byte) => byte === EXTENDED || byte === PAUSE_PREFIX);
  // Pause sends E1 14 77 and, at once, E1 F0 14 F0 77. Only the second code after E1 counts.
  if (bytes[start] === PAUSE_PREFIX && bytes.slice(start, -1).every((byte) => PREFIXES.includes(byte)))
    return undefined;
  const code = start < 0 ? last : (EXTENDED << 8) | last;
  return { key: KEYS.get(code) ?? CONTROLS.get(code), down: !bytes.includes(BREAK) };
}
