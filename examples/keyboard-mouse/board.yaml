# yaml-language-server: $schema=../../schemas/board.schema.json
version: 1
parts:
  - { type: usb-host }

  - type: key-matrix
    rows: [P60, P61, P62, P63, P64, P65, P66, P67]
    columns: [P50, P51, P52, P53, P54, P55, P56, P57, P80, P81, P82, P83, P84]
    bounce: 5ms
    keys:
      - Escape    F1 F3 F5 F7 F9    F11       Minus        PrintScreen Delete   PadSlash Pad4      LeftCtrl
      - Backquote F2 F4 F6 F8 F10   F12       LeftBracket  ScrollLock  End      PadStar  Pad5      LeftShift
      - Tab       2  D  5  H  8     L         Quote        Pause       PageDown PadMinus Pad6      LeftAlt
      - CapsLock  W  C  T  N  I     Period    Equal        Insert      Up       Pad7     Pad1      LeftMeta
      - 1         S  4  G  7  K     0         RightBracket Home        Left     Pad8     Pad2      RightCtrl
      - Q         X  R  B  U  Comma P         Backslash    PageUp      Down     Pad9     Pad3      RightShift
      - A         3  F  6  J  9     Semicolon Backspace    Space       Right    PadPlus  Pad0      RightAlt
      - Z         E  V  Y  M  O     Slash     Enter        Menu        NumLock  PadEnter PadPeriod RightMeta

  # P70 to P72 are LED sinks, so the LEDs need no resistors.
  - { type: led, name: num-lock, pin: P70, ohms: 0 }
  - { type: led, name: caps-lock, pin: P71, ohms: 0 }
  - { type: led, name: scroll-lock, pin: P72, ohms: 0 }

  - { type: encoder, name: x, a: P90, b: P91 }
  - { type: encoder, name: y, a: P92, b: P93 }
  - { type: button, name: left-button, pin: P95, bounce: 2ms }
  - { type: button, name: right-button, pin: P96, bounce: 2ms }
  # P94 has no pull-up of its own.
  - { type: button, name: middle-button, pin: P94, bounce: 2ms }
  - { type: resistor, pin: P94, to: high }
