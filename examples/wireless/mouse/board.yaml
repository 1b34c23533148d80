# yaml-language-server: $schema=../../../schemas/board.schema.json
version: 1
megahertz: 4
parts:
  - { type: supply, name: battery, volts: 3 }

  - { type: em198850, name: radio, select: PA4, clock: PA2, mosi: PA3, miso: PA0, enable: PA1, packet: PA6 }
  - { type: 93c46, name: memory, select: PA5, clock: PA2, mosi: PA3, miso: PA0 }

  - { type: encoder, name: x, a: P74, b: P75, step: 1ms }
  - { type: encoder, name: y, a: P76, b: P77, step: 1ms }
  - { type: encoder, name: wheel, a: P82, b: P83, step: 5ms, detent: 2, bounce: 1ms }

  - { type: button, name: left, pin: PB0, bounce: 2ms }
  - { type: button, name: right, pin: PB1, bounce: 2ms }
  - { type: button, name: middle, pin: PB2, bounce: 2ms }
  - { type: button, name: pair, pin: PB3, bounce: 2ms }
  - { type: led, name: pairing, pin: P90, color: blue }
