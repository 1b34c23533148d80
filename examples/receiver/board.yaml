# yaml-language-server: $schema=../../schemas/board.schema.json
version: 1
parts:
  - { type: usb-host }

  # The output of a radio or infrared demodulator: high when idle. Each symbol is a gap and then a low pulse.
  - type: pulses
    name: link
    pin: P92
    start: high
    symbols:
      S: [10ms, 2400us]
      '0': [600us, 600us]
      '1': [600us, 1200us]

  - { type: button, name: pair, pin: P60, bounce: 2ms }
  - { type: led, name: pairing, pin: P70, ohms: 0, color: blue }
