# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: counts every step of both encoders, in both directions
    steps:
      - wait: ready
      - turn: { x: 40, y: -25 }
      - expect: { controls: { x: 40, y: -25 } }
      - turn: { x: -45, y: 30 }
      - expect: { controls: { x: -5, y: 5 } }

  - name: reports its buttons on endpoint 2
    steps:
      - wait: ready
      - press: left-button
      - expect: { report: '01 00 00', within: 30ms }
      - press: right-button middle-button
      - expect: { controls: { button1: 1, button2: 1, button3: 1 } }
      - request: { setup: 'a1 01 00 01 01 00 03 00', answer: '07 00 00' } # GET_REPORT
      - release: left-button
      - expect: { report: '06 00 00' }

  - name: moves and types at once
    steps:
      - wait: ready
      - do: { part: x, action: turn, value: 200 }
      - type: both
      - expect: { text: both, controls: { x: 200 } }

  - name: has its own HID descriptor and idle rate
    steps:
      - request: { setup: '81 06 00 21 01 00 09 00', answer: '09 21 11 01 00 01 22 32 00' }
      - request: { setup: '21 0a 00 0a 01 00 00 00' } # SET_IDLE 40 ms
      - expect: { report: '00 00 00', within: 60ms }
      - request: { setup: 'a1 02 00 00 00 00 01 00', answer: '00' }

  - name: wakes the host on a button
    steps:
      - usb: suspend
      - wait: 100ms
      - press: right-button
      - expect: { controls: { button2: 1 }, within: 100ms }
