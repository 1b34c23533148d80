# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: answers no more than is asked for, and stalls what it does not have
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
    steps:
      - request: { setup: '21 0a 00 19 00 00 00 00' } # SET_IDLE 100 ms
      - request: { setup: 'a1 02 00 00 00 00 01 00', answer: '19' }
      - wait: 1 s
      - expect: { reports: { min: 9, max: 11 }, within: 0ms }

  - name: switches to the boot protocol, and back at a bus reset
    steps:
      - request: { setup: '21 0b 00 00 00 00 00 00' }
      - request: { setup: 'a1 03 00 00 00 00 01 00', answer: '00' }
      - press: LeftCtrl C
      - expect: { report: '01 00 06 00 00 00 00 00' }
      - request: { setup: 'a1 01 00 01 00 00 08 00', answer: '01 00 06 00 00 00 00 00' } # GET_REPORT
      - usb: reset
      - request: { setup: 'a1 03 00 00 00 00 01 00', answer: '01' }

  - name: sleeps on suspend, under 500 uA and with its LEDs off
    steps:
      - wait: ready
      - tap: NumLock
      - usb: suspend
      - expect: { power: power-down, led: { num-lock: off }, within: 10ms }
      - expect: { current: 500uA, for: 2 s }
      - usb: resume
      - expect: { led: { num-lock: on }, within: 10ms }

  - name: wakes the host on a key, and does not lose the key
    steps:
      - usb: suspend
      - wait: 100ms
      - tap: K
      - expect: { text: k, keys: [] }

  - name: stays asleep if the host has not allowed wake-up
    steps:
      - usb: suspend-without-wakeup
      - wait: 100ms
      - press: K
      - expect: { power: power-down, for: 200ms }
