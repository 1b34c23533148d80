# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: types text, doubled letters included
    host: usb
    steps:
      - type: Hello, World!
      - expect: { text: 'Hello, World!' }

  - name: reports a key once in spite of bounce
    host: usb
    steps:
      - wait: ready
      - press: A
      - expect: { report: '00 00 04 00 00 00 00 00', within: 30ms }
      - expect: { reports: 0, for: 100ms }
      - release: A
      - expect: { report: '00 00 00 00 00 00 00 00', within: 30ms }
      - expect: { reports: 0, for: 100ms }

  - name: blocks the ghost of three keys on a rectangle
    host: usb
    steps:
      - wait: ready
      - press: Q A
      - expect: { keys: Q A }
      - press: X # shares a row with Q, so 3 looks pressed too
      - expect: { keys: Q A, for: 100ms }
      - release: A
      - expect: { keys: Q X }

  - name: reports roll-over for a seventh key, but still the modifiers
    host: usb
    steps:
      - wait: ready
      - press: Escape F2 D T 7 Comma RightAlt
      - expect: { report: '40 00 29 3b 07 17 24 36' }
      - press: Slash
      - expect: { report: '40 00 01 01 01 01 01 01' }
      - release: Escape
      - expect: { keys: F2 D T 7 Comma Slash RightAlt }

  - name: lights the LEDs that the host asks for
    host: usb
    steps:
      - wait: ready
      - tap: CapsLock ScrollLock
      - expect: { led: { num-lock: off, caps-lock: on, scroll-lock: on } }
      - type: a
      - expect: { text: A }
      - request: { setup: 'a1 01 00 02 00 00 01 00', answer: '06' } # GET_REPORT output

  - name: answers no more than is asked for, and stalls what it does not have
    host: usb
    steps:
      - request: { setup: '80 06 00 01 00 00 08 00', answer: '12 01 10 01 00 00 00 08' }
      - request: { setup: '80 06 00 03 00 00 00 01', answer: '04 03 09 04' }
      - request: { setup: '81 06 00 21 00 00 06 00', answer: '09 21 11 01 00 01' } # HID descriptor
      - request: { setup: '80 06 09 03 09 04 ff 00', answer: stall } # string 9
      - request: { setup: '80 06 00 06 00 00 0a 00', answer: stall } # device qualifier
      - request: { setup: 'a1 02 00 00 01 00 01 00', answer: stall } # an interface too many
      - request: { setup: 'a1 01 00 03 00 00 08 00', answer: stall } # feature report
      - request: { setup: 'c0 01 00 00 00 00 01 00', answer: stall } # vendor request

  - name: repeats its report at the idle rate
    host: usb
    steps:
      - request: { setup: '21 0a 00 19 00 00 00 00' } # SET_IDLE 100 ms
      - request: { setup: 'a1 02 00 00 00 00 01 00', answer: '19' }
      - wait: 1 s
      - expect: { reports: { min: 9, max: 11 }, within: 0ms }

  - name: switches to the boot protocol, and back at a bus reset
    host: usb
    steps:
      - request: { setup: '21 0b 00 00 00 00 00 00' }
      - request: { setup: 'a1 03 00 00 00 00 01 00', answer: '00' }
      - press: LeftCtrl C
      - expect: { report: '01 00 06 00 00 00 00 00' }
      - request: { setup: 'a1 01 00 01 00 00 08 00', answer: '01 00 06 00 00 00 00 00' } # GET_REPORT
      - usb: reset
      - request: { setup: 'a1 03 00 00 00 00 01 00', answer: '01' }

  - name: sleeps on suspend, under 500 uA and with its LEDs off
    host: usb
    steps:
      - wait: ready
      - tap: NumLock
      - usb: suspend
      - expect: { power: power-down, led: { num-lock: off }, within: 10ms }
      - expect: { current: 500uA, for: 2 s }
      - usb: resume
      - expect: { led: { num-lock: on }, within: 10ms }

  - name: wakes the host on a key, and does not lose the key
    host: usb
    steps:
      - usb: suspend
      - wait: 100ms
      - tap: K
      - expect: { text: k, keys: [] }

  - name: stays asleep if the host has not allowed wake-up
    host: usb
    steps:
      - usb: suspend-without-wakeup
      - wait: 100ms
      - press: K
      - expect: { power: power-down, for: 200ms }
