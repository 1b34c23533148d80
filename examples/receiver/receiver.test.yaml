# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  # A frame is S, the remote's id, its keys, and the complement of the two XORed.
  - name: pairs with the first remote that it hears, and remembers it
    steps:
      - wait: ready
      - expect: { led: { pairing: on } }
      - play: { link: S 10100101 00000000 01011010 }
      - expect: { led: { pairing: off }, eeprom: 'a5 00 5a a5' }
      - power: off
      - wait: 100ms
      - power: on
      - wait: ready
      - play: { link: S 10100101 00000001 01011011 }
      - expect: { controls: { play-pause: 1 }, led: { pairing: off } }

  - name: holds a key while frames come, and lets it go 120 ms after the last
    eeprom: 'a5 00 5a a5'
    steps:
      - wait: ready
      - play: { link: S 10100101 00100000 01111010 }
      - expect: { report: '20', controls: { volume-up: 1 }, within: 15ms }
      - request: { setup: 'a1 01 00 01 00 00 01 00', answer: '20' } # GET_REPORT
      - play: { link: S 10100101 00100000 01111010 }
      - expect: { reports: 0, for: 110ms }
      - expect: { report: '00', within: 30ms }

  - name: ignores another remote, a damaged frame and a broken one
    eeprom: 'a5 00 5a a5'
    steps:
      - wait: ready
      - play: { link: S 00111100 00000001 11000010 }
      - expect: { reports: 0, for: 30ms }
      - play: { link: S 10100101 00000001 01011111 }
      - expect: { reports: 0, for: 30ms }
      - play: { link: S 10100101 0000 }
      - play: { link: [600us, 4ms] }
      - play: { link: 0001 01011011 }
      - expect: { reports: 0, for: 30ms }

  - name: takes no notice of a glitch inside a frame
    eeprom: 'a5 00 5a a5'
    steps:
      - wait: ready
      - play: { link: S 10100101 }
      - play: { link: [100us, 30us] }
      - play: { link: 00000001 01011011 }
      - expect: { report: '01' }

  - name: pairs anew after its button
    eeprom: 'a5 00 5a a5'
    steps:
      - wait: ready
      - tap: pair
      - expect: { led: { pairing: on } }
      - play: { link: S 00111100 00000000 11000011 }
      - expect: { eeprom: '3c 00 5a 3c', value: { paired_id: 0x3c } }

  - name: sleeps on suspend
    steps:
      - usb: suspend
      - expect: { power: power-down, led: { pairing: off }, within: 10ms }
      - expect: { current: 500uA, for: 1 s }
      - usb: resume
      - expect: { led: { pairing: on } }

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
