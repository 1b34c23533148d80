# yaml-language-server: $schema=../../schemas/board.schema.json
version: 1
parts:
  - { type: usb-host }
  - { type: em198850, name: radio, select: P64, clock: P62, mosi: P63, miso: P60, enable: P61, packet: P66 }
  - { type: button, name: pair, pin: P65, bounce: 2ms }
  - { type: led, name: pairing, pin: P70, color: blue }
peers:
  - { name: mouse, firmware: mouse/main.asm, board: mouse/board.yaml }
