# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  - name: passes its self-test and types
    steps:
      - expect: { led: { num-lock: on, caps-lock: on, scroll-lock: on } }
      - expect: { ps2: aa, led: { caps-lock: off } }
      - type: Hi
      - expect: { ps2: '12 33 f0 33 f0 12 43 f0 43', text: Hi }

  - name: sends the long codes
    steps:
      - wait: ready
      - tap: Right F7 PrintScreen Pause
      - expect: { ps2: 'e0 74 e0 f0 74' }
      - expect: { ps2: '83 f0 83' }
      - expect: { ps2: 'e0 12 e0 7c e0 f0 7c e0 f0 12' }
      - expect: { ps2: 'e1 14 77 e1 f0 14 f0 77' }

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

  - name: answers echo, identify and reset
    steps:
      - wait: ready
      - ps2: ee
      - expect: { ps2: ee }
      - ps2: f2
      - expect: { ps2: 'fa ab 83' }
      - ps2: 'f0 00'
      - expect: { ps2: 'fa fa 02' }
      - ps2: ff
      - expect: { ps2: 'fa aa' }

  - name: sends a key again that is held across a reset
    steps:
      - wait: ready
      - press: LeftShift
      - expect: { keys: [LeftShift] }
      - ps2: ff
      - expect: { ps2: 'fa aa 12', keys: [LeftShift] }
      - tap: A
      - expect: { text: A }

  - name: sets its LEDs
    steps:
      - wait: ready
      - ps2: 'ed 03'
      - expect: { ps2: 'fa fa', led: { scroll-lock: on, num-lock: on, caps-lock: off } }
      - tap: CapsLock
      - expect: { led: { scroll-lock: off, num-lock: off, caps-lock: on } }

  - name: sends a byte again when asked, and asks for a damaged one again
    steps:
      - wait: ready
      - press: A
      - expect: { ps2: 1c }
      - ps2: fe
      - expect: { ps2: 1c, text: a }
      - do: { part: ps2-host, action: send-bad-parity, value: ee }
      - expect: { ps2: 'fe ee' }

  - name: refuses a command that it does not know
    steps:
      - wait: ready
      - ps2: ef
      - expect: { ps2: fe }

  - name: repeats a held key after 500 ms, 11 times a second
    steps:
      - wait: ready
      - press: A
      - expect: { text: a }
      - expect: { text: a, for: 490ms }
      - expect: { text: aa, within: 20ms }
      - expect: { text: aa, for: 85ms }
      - expect: { text: aaa, within: 15ms }

  - name: takes another typematic delay and rate
    steps:
      - wait: ready
      - ps2: 'f3 7f' # 1 s, twice a second
      - expect: { ps2: 'fa fa' }
      - press: A
      - expect: { text: a }
      - expect: { text: a, for: 980ms }
      - expect: { text: aa, within: 40ms }
      - expect: { text: aa, for: 470ms }
      - expect: { text: aaa, within: 50ms }

  - name: is silent while disabled
    steps:
      - wait: ready
      - ps2: f5
      - expect: { ps2: fa }
      - tap: A
      - expect: { ps2: [], for: 50ms }
      - ps2: 'f6 f4'
      - expect: { ps2: 'fa fa' }
      - tap: B
      - expect: { text: b }

  - name: keeps keys while the host holds the clock low
    steps:
      - wait: ready
      - do: { part: ps2-host, action: inhibit, value: 300ms }
      - tap: A B
      - expect: { ps2: [], for: 100ms }
      - expect: { ps2: '1c f0 1c 32 f0 32' }

  - name: starts a byte again if the host cuts it off
    steps:
      - wait: ready
      - press: A
      - expect: { pin: { P74: low } }
      - wait: 250us
      - do: { part: ps2-host, action: inhibit, value: 1ms }
      - expect: { ps2: 1c }

  - name: says so when its queue runs over
    steps:
      - wait: ready
      - do: { part: ps2-host, action: inhibit, value: 600ms }
      - tap: A A A A A A
      - expect: { ps2: '1c f0 1c 1c f0 1c 1c f0 1c 1c f0 1c 1c f0 1c 00' }
