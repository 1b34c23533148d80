# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: reports its axes, up to their limits
    steps:
      - wait: ready
      - set: { x: 0.75, y: 0.25 }
      - expect: { controls: { x: 64, y: -64 }, within: 30ms }
      - set: { x: 0, y: 1 }
      - expect: { report: '81 7f 00', within: 30ms }
      - request: { setup: 'a1 01 00 01 00 00 03 00', answer: '81 7f 00' } # GET_REPORT

  - name: reports its buttons
    steps:
      - wait: ready
      - press: fire base
      - expect: { report: '00 00 09', within: 30ms }
      - release: fire
      - expect: { controls: { button1: 0, button4: 1 } }

  - name: rumbles as an output report says, by either way
    steps:
      - output: '33 cc' # on endpoint 2
      - expect: { duty: { P92: 20%, P93: 80% } }
      - request: { setup: '21 09 00 02 00 00 02 00', data: 'ff 00' } # SET_REPORT
      - expect: { duty: { P92: 100%, P93: 0% } }
      - request: { setup: 'a1 01 00 02 00 00 02 00', answer: 'ff 00' }

  - name: keeps its calibration through a power cut
    steps:
      - wait: ready
      - set: { x: 0.375, y: 0.625 }
      - tap: calibrate
      - expect: { controls: { x: 0, y: 0 }, eeprom: '60 a0 5a 00' }
      - power: off
      - set: { x: 1, y: 0.5 }
      - wait: 100ms
      - power: on
      - expect: { controls: { x: 127, y: -32 } }

  - name: ignores a calibration with a wrong checksum
    eeprom: '60 a0 5a 01'
    steps:
      - wait: ready
      - expect: { value: { centre_x: 0x80, centre_y: 0x80 } }
      - set: { x: 0.375 }
      - expect: { controls: { x: -32 } }

  - name: stops its motors on suspend
    steps:
      - output: 'ff ff'
      - expect: { led: { heavy-motor: on, light-motor: on } }
      - usb: suspend
      - expect: { power: power-down, pin: { P92: low, P93: low }, within: 10ms }
      - expect: { current: 500uA, for: 1 s }
      - usb: resume
      - output: '80 00'
      - expect: { duty: { P92: 50.2% } }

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
