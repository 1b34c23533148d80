const EXTENDED = 0xe0;
const PAUSE_PREFIX = 0xe1;
const BREAK = 0xf0;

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

const KEYS = new Map([...SET_2.matchAll(/(\w+) (\w+)/g)].map(([, code, key]) => [parseInt(code, 16), key]));

export interface KeyEvent {
  /** Undefined for a code that is no key. */
  key: string | undefined;
  down: boolean;
}

/** Gives undefined while the bytes are only the start of a code. */
export function decodeScanCode(bytes: readonly number[]): KeyEvent | undefined {
  const down = !bytes.includes(BREAK);
  const last = bytes[bytes.length - 1];
  // Pause sends E1 14 77 and, at once, E1 F0 14 F0 77.
  if (bytes[0] === PAUSE_PREFIX) return bytes.length < (down ? 3 : 5) ? undefined : { key: 'Pause', down };
  if ((last === EXTENDED || last === BREAK) && bytes.length < 3) return undefined;
  return { key: KEYS.get(bytes[0] === EXTENDED ? (EXTENDED << 8) | last : last), down };
}
