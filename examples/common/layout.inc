; Which key sits where in the matrix, as usages of the HID keyboard page. Include it in page 1.
; It must agree with the keys of the board file.

FOUR_KEYS MACRO k1,k2,k3,k4
        RETL    @k1
        RETL    @k2
        RETL    @k3
        RETL    @k4
        ENDM

; By column, and in each from row P60 to row P67.
layout:
        TBL
        FOUR_KEYS 0x29,0x35,0x2B,0x39   ; P50 Escape Backquote Tab CapsLock
        FOUR_KEYS 0x1E,0x14,0x04,0x1D   ;     1 Q A Z
        FOUR_KEYS 0x3A,0x3B,0x1F,0x1A   ; P51 F1 F2 2 W
        FOUR_KEYS 0x16,0x1B,0x20,0x08   ;     S X 3 E
        FOUR_KEYS 0x3C,0x3D,0x07,0x06   ; P52 F3 F4 D C
        FOUR_KEYS 0x21,0x15,0x09,0x19   ;     4 R F V
        FOUR_KEYS 0x3E,0x3F,0x22,0x17   ; P53 F5 F6 5 T
        FOUR_KEYS 0x0A,0x05,0x23,0x1C   ;     G B 6 Y
        FOUR_KEYS 0x40,0x41,0x0B,0x11   ; P54 F7 F8 H N
        FOUR_KEYS 0x24,0x18,0x0D,0x10   ;     7 U J M
        FOUR_KEYS 0x42,0x43,0x25,0x0C   ; P55 F9 F10 8 I
        FOUR_KEYS 0x0E,0x36,0x26,0x12   ;     K Comma 9 O
        FOUR_KEYS 0x44,0x45,0x0F,0x37   ; P56 F11 F12 L Period
        FOUR_KEYS 0x27,0x13,0x33,0x38   ;     0 P Semicolon Slash
        FOUR_KEYS 0x2D,0x2F,0x34,0x2E   ; P57 Minus LeftBracket Quote Equal
        FOUR_KEYS 0x30,0x31,0x2A,0x28   ;     RightBracket Backslash Backspace Enter
        FOUR_KEYS 0x46,0x47,0x48,0x49   ; P80 PrintScreen ScrollLock Pause Insert
        FOUR_KEYS 0x4A,0x4B,0x2C,0x65   ;     Home PageUp Space Menu
        FOUR_KEYS 0x4C,0x4D,0x4E,0x52   ; P81 Delete End PageDown Up
        FOUR_KEYS 0x50,0x51,0x4F,0x53   ;     Left Down Right NumLock
        FOUR_KEYS 0x54,0x55,0x56,0x5F   ; P82 PadSlash PadStar PadMinus Pad7
        FOUR_KEYS 0x60,0x61,0x57,0x58   ;     Pad8 Pad9 PadPlus PadEnter
        FOUR_KEYS 0x5C,0x5D,0x5E,0x59   ; P83 Pad4 Pad5 Pad6 Pad1
        FOUR_KEYS 0x5A,0x5B,0x62,0x63   ;     Pad2 Pad3 Pad0 PadPeriod
        FOUR_KEYS 0xE0,0xE1,0xE2,0xE3   ; P84 LeftCtrl LeftShift LeftAlt LeftMeta
        FOUR_KEYS 0xE4,0xE5,0xE6,0xE7   ;     RightCtrl RightShift RightAlt RightMeta
        END_TABLE layout

all_bits_but:
        TBL
        RETL    @~(1 << 0)
        RETL    @~(1 << 1)
        RETL    @~(1 << 2)
        RETL    @~(1 << 3)
        RETL    @~(1 << 4)
        RETL    @~(1 << 5)
        RETL    @~(1 << 6)
        RETL    @~(1 << 7)
        END_TABLE all_bits_but
