import { encode, INSTRUCTIONS } from './instructions.js';
import { PAGE_WORDS, ROM_WORDS, BANKS } from './memory.js';
import { FIRST_PORT, pinName, PINS } from './pins.js';
import { type Field, type Register, registerNamed, REGISTERS, type Space } from './registers.js';

export const HEADER_NAME = 'em78m611e.inc';

const SECTIONS: Record<Space, string> = {
  file: 'Registers. A single bit is a bit symbol: write JBS Z, JBS STATUS,Z or MOV A,@1<<Z.',
  extra: 'Extra registers, at these addresses while bit EXTRA of MODE_CONTROL is 1.',
  control: 'Control registers, for IOR and IOW. Their fields are plain bit numbers.',
};

/** The text of the built-in header. */
export function headerText(): string {
  const guard = HEADER_NAME.toUpperCase();
  return [
    '; Registers, bits, pins and paging macros of the EM78M611E.',
    "; Generated from em78's register table. The assembler has this file built in.",
    '',
    `IFNDEF ${guard}`,
    `${guard} EQU ${guard}`,
    ...Object.entries(SECTIONS).flatMap(([space, title]) => [
      '',
      `; ${title}`,
      ...REGISTERS.filter((register) => register.space === space).flatMap(registerLines),
    ]),
    '',
    '; Pins.',
    '',
    ...PINS.map((pin) => definition(pinName(pin), `PORT${FIRST_PORT + (pin >> 3)}.${pin & 7}`)),
    macros(),
    'ENDIF',
    '',
  ].join('\n');
}

let definers: Map<string, string> | undefined;

/** Whether the header has a symbol or macro with this upper-case name. */
export function headerDefines(key: string, by: '==' | 'MACRO'): boolean {
  definers ??= new Map(
    [...headerText().matchAll(/^ *(\w+) +(==|MACRO)/gm)].map(([, name, sign]) => [name, sign]),
  );
  return definers.get(key) === by;
}

function registerLines(register: Register): string[] {
  const address = hexWord(register.address, 2);
  return [
    '',
    definition(register.alias, address, register.summary),
    ...(register.name === register.alias ? [] : [definition(register.name, address)]),
    ...register.fields.map((field) => fieldLine(register, field)),
  ];
}

function fieldLine(register: Register, { name, bit, width, summary }: Field): string {
  if (width > 1) return definition(`  ${name}`, `${bit}`, `bits ${bit + width - 1}-${bit}: ${summary}`);
  return definition(
    `  ${name}`,
    register.space === 'control' ? `${bit}` : `${register.alias}.${bit}`,
    summary,
  );
}

function definition(name: string, value: string, comment?: string): string {
  const code = `${name.padEnd(19)} == ${value}`;
  if (comment === undefined) return code;
  // ASCII reads the same in every editor's code page.
  return `${code.padEnd(41)}; ${comment.replaceAll('–', '-').replaceAll('×', 'x')}`;
}

function hexWord(value: number, digits: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** One word for each field: `BC` or `BS`, by the matching bit of `n`. An IF could not wait for a later label. */
function selectBits(registerName: string, fields: string[]): string {
  const register = registerNamed(registerName);
  const [clear, set] = ['BC', 'BS'].flatMap((name) => INSTRUCTIONS.filter((row) => row.mnemonic === name));
  return register.fields
    .filter((field) => fields.includes(field.name))
    .map(({ name, bit }, index) => {
      const word = hexWord(encode(clear, register.address, bit), 4);
      const step = hexWord(set.opcode - clear.opcode, 3);
      return `        DW ${word} + ${step} * ((n >> ${index}) & 1)  ; BC or BS ${name}`;
    })
    .join('\n');
}

function macros(): string {
  const lastPage = ROM_WORDS / PAGE_WORDS - 1;
  return `
; Macros. Each has a fixed size and keeps A and the flags. None may follow a skip.

; Selects ROM page n for JMP, CALL and writes to PCL. 3 words.
PAGE MACRO n
    IF (n < 0) || (n > ${lastPage})
        ERROR "PAGE takes 0 to ${lastPage}"
    ENDIF
${selectBits('STATUS', ['PS0', 'PS1', 'PS2'])}
ENDM

; Selects RAM bank n for addresses 0x20-0x3F. 2 words.
BANK MACRO n
    IF (n < 0) || (n > ${BANKS - 1})
        ERROR "BANK takes 0 to ${BANKS - 1}"
    ENDIF
${selectBits('RSR', ['BK0', 'BK1'])}
ENDM

; Jumps to a label in any page. 4 words.
FJMP MACRO target
        PAGE target >> 10
        JMP target
ENDM

; Calls a label in any page, then selects the caller's page again. 7 words.
FCALL MACRO target
        PAGE target >> 10
        CALL target
        PAGE $back >> 10
$back:
ENDM
`;
}
