/** In the widths of a letter key. */
export interface KeyPlace {
  name: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A name may have a width and a height after it. A bare number in brackets is a gap. */
const ROWS = [
  'Escape (1) F1 F2 F3 F4 (.5) F5 F6 F7 F8 (.5) F9 F10 F11 F12 (.25) PrintScreen ScrollLock Pause',
  'Backquote 1 2 3 4 5 6 7 8 9 0 Minus Equal Backspace:2 (.25) Insert Home PageUp (.25) NumLock PadSlash PadStar PadMinus',
  'Tab:1.5 Q W E R T Y U I O P LeftBracket RightBracket Backslash:1.5 (.25) Delete End PageDown (.25) Pad7 Pad8 Pad9 PadPlus:1:2',
  'CapsLock:1.75 A S D F G H J K L Semicolon Quote Enter:2.25 (3.5) Pad4 Pad5 Pad6',
  'LeftShift:2.25 Z X C V B N M Comma Period Slash RightShift:2.75 (1.25) Up (1.25) Pad1 Pad2 Pad3 PadEnter:1:2',
  'LeftCtrl:1.25 LeftMeta:1.25 LeftAlt:1.25 Space:6.25 RightAlt:1.25 RightMeta:1.25 Menu:1.25 RightCtrl:1.25 (.25) Left Down Right (.25) Pad0:2 PadPeriod',
];

const ANSI = ROWS.flatMap((row, index) => {
  let x = 0;
  return row.split(' ').flatMap((item): KeyPlace[] => {
    const isGap = item.startsWith('(');
    const [name, width = 1, height = 1] = isGap ? ['', item.slice(1, -1)] : item.split(':');
    const place = {
      name,
      x,
      y: index + (index > 0 ? 0.25 : 0),
      width: Number(width),
      height: Number(height),
    };
    x += place.width;
    return isGap ? [] : [place];
  });
});

// prettier-ignore
const LEGENDS: Record<string, string> = {
  Escape: 'Esc', PrintScreen: 'Prt', ScrollLock: 'Scr', Pause: 'Brk', Backquote: '`', Minus: '-', Equal: '=', Backspace: '⌫',
  Insert: 'Ins', Home: 'Hm', PageUp: 'PU', PageDown: 'PD', Delete: 'Del', NumLock: 'NL', LeftBracket: '[', RightBracket: ']',
  Backslash: '\\', CapsLock: 'Caps', Semicolon: ';', Quote: "'", Comma: ',', Period: '.', Slash: '/', Star: '*', Plus: '+',
  Up: '↑', Down: '↓', Left: '←', Right: '→', Space: '', Meta: '◆', Menu: '≡', PadEnter: '↵',
};

export function legendOf(name: string): string {
  const plain = name.replace(/^(Pad|Left|Right)(?=Shift|Ctrl|Alt|Meta|\d|Slash|Star|Minus|Plus|Period)/, '');
  return Object.hasOwn(LEGENDS, plain) ? LEGENDS[plain] : plain;
}

const LEAST_FOR_ANSI = 30;
const OTHERS = { width: 2.5, inRow: 9 };

/** Standard keys stand where a PC's keyboard has them, if there are enough to look like one; the others in rows. */
export function placeKeys(names: string[], rowOf: (name: string) => number): KeyPlace[] {
  const standard = ANSI.flatMap((place) => {
    const name = names.find((each) => each.toLowerCase() === place.name.toLowerCase());
    return name ? { ...place, name } : [];
  });
  if (standard.length < LEAST_FOR_ANSI) {
    const width = names.every((name) => legendOf(name).length < 4) ? 1 : OTHERS.width;
    const rows = [...new Set(names.map(rowOf))];
    const inRow = (name: string): string[] => names.filter((each) => rowOf(each) === rowOf(name));
    return names.map((name) => ({
      name,
      x: inRow(name).indexOf(name) * width,
      y: rows.indexOf(rowOf(name)),
      width,
      height: 1,
    }));
  }
  const others = names.filter((name) => !standard.some((place) => place.name === name));
  const below = ROWS.length + 0.5;
  const { width, inRow } = OTHERS;
  return [
    ...standard,
    ...others.map((name, index) => ({
      name,
      x: (index % inRow) * width,
      y: below + Math.floor(index / inRow),
      width,
      height: 1,
    })),
  ];
}
