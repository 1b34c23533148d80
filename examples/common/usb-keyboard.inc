; The keyboard as USB interface 0: its boot-format report, and the LED report from the host.

; Bank 0
keyboard_report == 0x30                 ; the modifiers, a zero, and six keys
KEYBOARD_REPORT_BYTES == 8
first_slot      == keyboard_report + 2
end_of_slots    == keyboard_report + KEYBOARD_REPORT_BYTES
next_slot       == 0x38

FIRST_MODIFIER  == 0xE0
ROLL_OVER       == 0x01                 ; in every slot when more than six keys are down

send_keyboard_report:
        RETURN_UNLESS_REPORT_DUE @0
        CALL    build_keyboard_report
        SEND_REPORT @1,keyboard_report,@KEYBOARD_REPORT_BYTES
        RET

get_keyboard_report:
        CALL    build_keyboard_report
        ANSWER_FROM_RAM keyboard_report,@KEYBOARD_REPORT_BYTES

take_output_report:
        COPY    leds,FIFO_DATA
        JMP     show_leds

get_output_report:
        ANSWER_FROM_RAM leds,@1

build_keyboard_report:
        CLR     keyboard_report
        CLRA
        CALL    fill_slots
        LOAD    next_slot,@first_slot
        CLR     column
build_column:
        POINT_AT @held_keys,column
        COPY    rows,INDIRECT
        BANK    0
        JBS     Z
        CALL    add_column
        INC     column
        JUMP_UNLESS_EQUAL column,@COLUMNS,build_column
        RET

add_column:
        CALL    first_row
add_row:
        MOV     A,row_bit
        AND     A,rows
        JBS     Z
        CALL    add_key
        CALL    next_row
        JBS     C
        JMP     add_row
        RET

add_key:
        LOOK_UP_KEY
        MOV     A,@FIRST_MODIFIER
        SUB     A,key
        JBC     C
        JMP     add_modifier
        JUMP_IF_EQUAL next_slot,@end_of_slots,too_many_keys
        COPY    RSR,next_slot
        COPY    INDIRECT,key
        INC     next_slot
        RET
add_modifier:
        AND     A,@7
        READ_TABLE all_bits_but
        XOR     A,@0xFF
        OR      keyboard_report,A
        RET
too_many_keys:
        MOV     A,@ROLL_OVER

; Puts A in all six slots.
fill_slots:
        MOV     first_slot,A
        MOV     first_slot + 1,A
        MOV     first_slot + 2,A
        MOV     first_slot + 3,A
        MOV     first_slot + 4,A
        MOV     first_slot + 5,A
        RET

; The boot keyboard of HID 1.11, appendix B.1.
KEYBOARD_REPORT_DESCRIPTOR MACRO
        USAGE_PAGE PAGE_DESKTOP
        USAGE   0x06                    ; keyboard
        COLLECTION APPLICATION
          USAGE_PAGE PAGE_KEYBOARD
          USAGES  FIRST_MODIFIER,FIRST_MODIFIER + 7
          VALUES  0,1
          FIELDS  8,1
          INPUT   ABSOLUTE
          FIELDS  1,8
          INPUT   PADDING
          USAGE_PAGE PAGE_LED
          USAGES  1,3                   ; Num, Caps and Scroll Lock
          FIELDS  3,1
          OUTPUT  ABSOLUTE
          FIELDS  1,5
          OUTPUT  PADDING
          USAGE_PAGE PAGE_KEYBOARD
          USAGES  0,0x65
          VALUES  0,0x65
          FIELDS  6,8
          INPUT   ARRAY
        END_COLLECTION
        ENDM
