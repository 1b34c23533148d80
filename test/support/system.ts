/** Two boards that count at different rates. They share `lib.inc`, and each has a `main.asm`, a `count` and a button. */
export const SYSTEM_FILES = {
  'main.asm': `INCLUDE "em78m611e.inc"
count == 0x10
total == 0x11
    CLR count
loop: INC count
    CALL shared
    JMP loop
INCLUDE "lib.inc"
`,
  'lib.inc': `shared: NOP
IFDEF IS_PAD
    NOP
ENDIF
    RET
`,
  'board.yaml': `parts: [{ type: button, name: connect, pin: P50 }]
peers: [{ name: left-pad, firmware: pad/main.asm }]
`,
  'pad/main.asm': `INCLUDE "em78m611e.inc"
IS_PAD == 1
count == 0x18
level == 0x19
    CLR count
    CLR level
again: DEC count
send: CALL shared
    NOP
    JMP again
INCLUDE "../lib.inc"
`,
  'pad/board.yaml': 'parts: [{ type: button, name: fire, pin: P50 }]\n',
};
