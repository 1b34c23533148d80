; A keyboard and a mouse in one USB device. The keyboard is interface 0 on endpoint 1, and the mouse is interface 1
; on endpoint 2. board.yaml has the wiring.

HID_INTERFACES      == 2
HID_BOOT            == 1
HID_DEFAULT_IDLE    == 500 / 4
HID_OUTPUT_BYTES    == 1
USB_REMOTE_WAKEUP   == 1

        INCLUDE "../common/basics.inc"
        INCLUDE "../common/matrix.inc"
        INCLUDE "../common/leds.inc"
        INCLUDE "../common/usb.inc"
        INCLUDE "../common/hid.inc"
        INCLUDE "../common/suspend.inc"
        INCLUDE "../common/usb-keyboard.inc"
        INCLUDE "mouse.inc"

start:
        CALL    set_up_basics
        CALL    matrix_start
        CALL    leds_start
        CALL    mouse_start
        CALL    usb_start
        ENI
main_loop:
        WDTC
        CALL    usb_poll
        CALL    follow_encoders
        CALL    send_keyboard_report
        CALL    send_mouse_report
        JBC     SUSPENDED
        CALL    usb_suspend
        JBS     tick_due
        JMP     main_loop
        BC      tick_due
        CALL    scan_matrix
        CALL    scan_buttons
        COUNT_IDLE_TIME @0
        COUNT_IDLE_TIME @1
        JMP     main_loop

key_changed:
        BS      report0_due
        RET

get_input_report:
        JBS     index_low,0
        JMP     get_keyboard_report
        JMP     get_mouse_report

before_sleep:
        CALL    darken_leds
        JMP     drive_all_columns

after_sleep:
        CALL    show_leds
        COPY    last_phases,PORT9       ; motion while asleep does not count
        JMP     release_columns

read_wake_pins:
        COMA    PORT9
        AND     A,@BUTTON_PINS
        MOV     temp,A
        COMA    PORT6
        OR      A,temp
        RET

find_descriptor:
        OFFER_STANDARD_DESCRIPTORS
        OFFER   @TYPE_HID,@0,hid,hid + HID_DESCRIPTOR_BYTES
        OFFER   @TYPE_REPORT,@0,report,report_end
        OFFER   @TYPE_HID,@1,mouse_hid,mouse_hid + HID_DESCRIPTOR_BYTES
        OFFER   @TYPE_REPORT,@1,mouse_items,mouse_items_end
        JMP     usb_stall

        ORG     0x400
descriptors:
        TBL
device:
        DEVICE_DESCRIPTOR 0x1209,0x0003
device_end:

configuration:
        CONFIGURATION_DESCRIPTOR configuration_end - configuration,2
        HID_INTERFACE 0,1,BOOT_KEYBOARD
hid:
        HID_DESCRIPTOR report_end - report
        INTERRUPT_ENDPOINT ENDPOINT_IN + 1,KEYBOARD_REPORT_BYTES
        HID_INTERFACE 1,1,BOOT_MOUSE
mouse_hid:
        HID_DESCRIPTOR mouse_items_end - mouse_items
        INTERRUPT_ENDPOINT ENDPOINT_IN + 2,MOUSE_REPORT_BYTES
configuration_end:

report:
        KEYBOARD_REPORT_DESCRIPTOR
report_end:

mouse_items:
        MOUSE_REPORT_DESCRIPTOR
mouse_items_end:

        COMMON_STRINGS
product:
        STRING_UNTIL product_end
        TEXT    'K','e','y','b'
        TEXT    'o','a','r','d'
        TEXT    ' ','a','n','d'
        TEXT    ' ','m','o','u'
        TEXT    's','e'
product_end:
        END_TABLE descriptors

        ORG     0x500
        INCLUDE "../common/layout.inc"

; By the old levels of B and A in bits 3-2, and the new ones in bits 1-0. Forwards, A leads.
; If both changed, a step was missed and its direction is unknown.
quadrature_steps:
        TBL
        BYTES   0,1
        BYTES   -1,0
        BYTES   -1,0
        BYTES   0,1
        BYTES   1,0
        BYTES   0,-1
        BYTES   0,-1
        BYTES   1,0
        END_TABLE quadrature_steps
