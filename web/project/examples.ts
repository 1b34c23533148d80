import { folderOf, joinPath } from '../../src/base/file-system.js';
import type { Input } from '../../src/board/board.js';
import type { Project } from '../../src/tools/workbench/project.js';
import { includesOf } from './project.js';

/** The files under examples/, by path. The build fills them in. */
declare const EXAMPLE_FILES: Record<string, string>;

export interface Example {
  name: string;
  title: string;
  summary: string;
  /** Things to try that a board file cannot tell of. */
  suggestions: [label: string, input: Input][];
}

const TYPE: Example['suggestions'] = [
  ['Type a sentence', { part: 'key-matrix', action: 'type', value: 'Hello from em78! ' }],
];
const REMOTE_ID = 0x5a;

/** A key of the receiver's remote, held for three frames. */
function remoteKey(bit: number): Input {
  const keys = 1 << bit;
  const bytes = [REMOTE_ID, keys, REMOTE_ID ^ keys ^ 0xff].map((byte) => byte.toString(2).padStart(8, '0'));
  return { part: 'link', action: 'play', value: `S${bytes.join('')}`.repeat(3) };
}

function rumble(heavy: number, light: number): Input {
  return { part: 'usb-host', action: 'output', value: [heavy, light] };
}

export const EXAMPLES: Example[] = [
  {
    name: 'keyboard',
    title: 'Keyboard',
    summary: '104 keys on USB, with LEDs and remote wake-up',
    suggestions: TYPE,
  },
  {
    name: 'keyboard-ps2',
    title: 'PS/2 keyboard',
    summary: 'Serves USB or PS/2, whichever it finds',
    suggestions: TYPE,
  },
  {
    name: 'keyboard-mouse',
    title: 'Keyboard and mouse',
    summary: 'Two interfaces in one device',
    suggestions: TYPE,
  },
  {
    name: 'joystick',
    title: 'Joystick',
    summary: 'Axes from the ADC, rumble on PWM',
    suggestions: [
      ['Rumble hard', rumble(0xff, 0x40)],
      ['Rumble softly', rumble(0x30, 0xc0)],
      ['Stop rumbling', rumble(0, 0)],
    ],
  },
  {
    name: 'receiver',
    title: 'Remote receiver',
    summary: 'Pulse decoding, and pairing kept in the EEPROM',
    suggestions: [
      ['Play', remoteKey(0)],
      ['Next track', remoteKey(1)],
      ['Mute', remoteKey(4)],
      ['Volume up', remoteKey(5)],
    ],
  },
  {
    name: 'wireless',
    title: 'Wireless mouse',
    summary: 'Two chips and their radios; the first click pairs them',
    suggestions: [
      ['Jam three channels', { part: 'radio', action: 'jam', value: [5, 29, 53] }],
      ['Jam the last one', { part: 'radio', action: 'jam', value: 77 }],
      ['Stop jamming', { part: 'radio', action: 'unjam' }],
    ],
  },
];

/** An example with its scenarios and peers, and the common files that it includes. */
export function exampleProject({ name, title }: Example): Project {
  const [main, board] = [`${name}/main.asm`, `${name}/board.yaml`];
  const own = Object.keys(EXAMPLE_FILES).filter((path) => path.startsWith(`${name}/`));
  const paths = new Set([main, board, ...own.filter((path) => !path.endsWith('.inc'))]);
  for (const path of paths) {
    const included = includesOf(EXAMPLE_FILES[path]).map((written) => joinPath(folderOf(path), written));
    for (const each of included) if (each in EXAMPLE_FILES) paths.add(each);
  }
  return {
    name: title,
    main,
    board,
    files: Object.fromEntries([...paths].map((path) => [path, EXAMPLE_FILES[path]])),
  };
}

export function blankProject(name: string): Project {
  const source = `; Blinks the LED. Holding the button keeps it lit.
        INCLUDE "em78m611e.inc"

ticks   == 0x10
led     == PORT7.0
button  == PORT6.0

        ORG     0
        MOV     A,@~(1 << led)
        IOW     DIRECTION7
        IOR     POWER_CONTROL
        AND     A,@~(1 << NO_PULLUP6)
        IOW     POWER_CONTROL
        CLR     ticks
loop:
        JBS     TCC_IF                  ; every 22 ms
        JMP     loop
        BC      TCC_IF
        INC     ticks
        MOV     A,@1 << led
        JBS     ticks,4
        CLRA
        JBS     button
        CLRA
        MOV     PORT7,A
        JMP     loop
`;
  const board = 'version: 1\nparts:\n  - { type: led, pin: P70 }\n  - { type: button, pin: P60 }\n';
  return { name, main: 'main.asm', board: 'board.yaml', files: { 'main.asm': source, 'board.yaml': board } };
}
