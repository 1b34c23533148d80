; Scan code set 2, by HID usage from 0x04 to 0x65, and then the eight modifiers. Include it in page 1.

E0              == 0x80                 ; the code is sent after 0xE0. F7 alone has bit 7 for its own
FIRST_USAGE     == 0x04
LAST_USAGE      == 0x65

scan_codes:
        TBL
        FOUR_KEYS 0x1C,0x32,0x21,0x23               ; A B C D
        FOUR_KEYS 0x24,0x2B,0x34,0x33               ; E F G H
        FOUR_KEYS 0x43,0x3B,0x42,0x4B               ; I J K L
        FOUR_KEYS 0x3A,0x31,0x44,0x4D               ; M N O P
        FOUR_KEYS 0x15,0x2D,0x1B,0x2C               ; Q R S T
        FOUR_KEYS 0x3C,0x2A,0x1D,0x22               ; U V W X
        FOUR_KEYS 0x35,0x1A,0x16,0x1E               ; Y Z 1 2
        FOUR_KEYS 0x26,0x25,0x2E,0x36               ; 3 4 5 6
        FOUR_KEYS 0x3D,0x3E,0x46,0x45               ; 7 8 9 0
        FOUR_KEYS 0x5A,0x76,0x66,0x0D               ; Enter Escape Backspace Tab
        FOUR_KEYS 0x29,0x4E,0x55,0x54               ; Space Minus Equal LeftBracket
        FOUR_KEYS 0x5B,0x5D,0x00,0x4C               ; RightBracket Backslash - Semicolon
        FOUR_KEYS 0x52,0x0E,0x41,0x49               ; Quote Backquote Comma Period
        FOUR_KEYS 0x4A,0x58,0x05,0x06               ; Slash CapsLock F1 F2
        FOUR_KEYS 0x04,0x0C,0x03,0x0B               ; F3 F4 F5 F6
        FOUR_KEYS 0x83,0x0A,0x01,0x09               ; F7 F8 F9 F10
        FOUR_KEYS 0x78,0x07,E0|0x7C,0x7E            ; F11 F12 PrintScreen ScrollLock
        FOUR_KEYS 0x00,E0|0x70,E0|0x6C,E0|0x7D      ; Pause Insert Home PageUp
        FOUR_KEYS E0|0x71,E0|0x69,E0|0x7A,E0|0x74   ; Delete End PageDown Right
        FOUR_KEYS E0|0x6B,E0|0x72,E0|0x75,0x77      ; Left Down Up NumLock
        FOUR_KEYS E0|0x4A,0x7C,0x7B,0x79            ; PadSlash PadStar PadMinus PadPlus
        FOUR_KEYS E0|0x5A,0x69,0x72,0x7A            ; PadEnter Pad1 Pad2 Pad3
        FOUR_KEYS 0x6B,0x73,0x74,0x6C               ; Pad4 Pad5 Pad6 Pad7
        FOUR_KEYS 0x75,0x7D,0x70,0x71               ; Pad8 Pad9 Pad0 PadPeriod
        RETL    @0x00                               ; -
        RETL    @E0|0x2F                            ; Menu
        FOUR_KEYS 0x14,0x12,0x11,E0|0x1F            ; LeftCtrl LeftShift LeftAlt LeftMeta
        FOUR_KEYS E0|0x14,0x59,E0|0x11,E0|0x27      ; RightCtrl RightShift RightAlt RightMeta
        END_TABLE scan_codes
