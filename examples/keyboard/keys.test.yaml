# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: types text, doubled letters included
    steps:
      - type: Hello, World!
      - expect: { text: 'Hello, World!' }

  - name: types on a BIOS too
    host: bios
    steps:
      - type: Setup
      - expect: { text: Setup }

  - name: reports a key once in spite of bounce
    steps:
      - wait: ready
      - press: A
      - expect: { report: '00 00 04 00 00 00 00 00', within: 30ms }
      - expect: { reports: 0, for: 100ms }
      - release: A
      - expect: { report: '00 00 00 00 00 00 00 00', within: 30ms }
      - expect: { reports: 0, for: 100ms }

  - name: blocks the ghost of three keys on a rectangle
    steps:
      - wait: ready
      - press: Q A
      - expect: { keys: Q A }
      - press: X # shares a row with Q, so 3 looks pressed too
      - expect: { keys: Q A, for: 100ms }
      - release: A
      - expect: { keys: Q X }

  - name: reports roll-over for a seventh key, but still the modifiers
    steps:
      - wait: ready
      - press: Escape F2 D T 7 Comma RightAlt
      - expect: { report: '40 00 29 3b 07 17 24 36' }
      - press: Slash
      - expect: { report: '40 00 01 01 01 01 01 01' }
      - release: Escape
      - expect: { keys: F2 D T 7 Comma Slash RightAlt }

  - name: lights the LEDs that the host asks for
    steps:
      - wait: ready
      - tap: CapsLock ScrollLock
      - expect: { led: { num-lock: off, caps-lock: on, scroll-lock: on } }
      - type: a
      - expect: { text: A }
      - request: { setup: 'a1 01 00 02 00 00 01 00', answer: '06' } # GET_REPORT output

  - name: has every key where the board has it
    steps:
      - wait: ready
      - tap: Escape Backquote Tab CapsLock 1 Q A Z
      - tap: F1 F2 2 W S X 3 E
      - tap: F3 F4 D C 4 R F V
      - tap: F5 F6 5 T G B 6 Y
      - tap: F7 F8 H N 7 U J M
      - tap: F9 F10 8 I K Comma 9 O
      - tap: F11 F12 L Period 0 P Semicolon Slash
      - tap: Minus LeftBracket Quote Equal RightBracket Backslash Backspace Enter
      - tap: PrintScreen ScrollLock Pause Insert Home PageUp Space Menu
      - tap: Delete End PageDown Up Left Down Right NumLock
      - tap: PadSlash PadStar PadMinus Pad7 Pad8 Pad9 PadPlus PadEnter
      - tap: Pad4 Pad5 Pad6 Pad1 Pad2 Pad3 Pad0 PadPeriod
      - tap: LeftCtrl LeftShift LeftAlt LeftMeta RightCtrl RightShift RightAlt RightMeta
      - expect:
          keys: []
          text: "`\t1QAZ2WSX3EDC4RFV5TGB6YHN7UJM8IK,9OL.0P;/-['=]\n /*-789+\n4561230."

  - name: does not depend on what RAM holds at power-on
    seed: 7
    steps:
      - type: ok
      - expect: { text: ok }
