; A 104-key USB keyboard: debouncing, ghost blocking, boot and report protocol, idle rate, three LEDs,
; and suspend with remote wake-up. board.yaml has the wiring.

HID_INTERFACES      == 1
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

start:
        CALL    set_up_basics
        CALL    matrix_start
        CALL    leds_start
        CALL    usb_start
        ENI
main_loop:
        WDTC
        CALL    usb_poll
        CALL    send_keyboard_report
        JBC     SUSPENDED
        CALL    usb_suspend
        JBS     tick_due
        JMP     main_loop
        BC      tick_due
        CALL    scan_matrix
        COUNT_IDLE_TIME @0
        JMP     main_loop

key_changed:
        BS      report0_due
        RET

get_input_report:
        JMP     get_keyboard_report

before_sleep:
        CALL    darken_leds
        JMP     drive_all_columns

after_sleep:
        CALL    show_leds
        JMP     release_columns

read_wake_pins:
        COMA    PORT6
        RET

find_descriptor:
        OFFER_STANDARD_DESCRIPTORS
        OFFER   @TYPE_HID,@0,hid,hid + HID_DESCRIPTOR_BYTES
        OFFER   @TYPE_REPORT,@0,report,report_end
        JMP     usb_stall

        ORG     0x400
descriptors:
        TBL
device:
        DEVICE_DESCRIPTOR 0x1209,0x0001
device_end:

configuration:
        CONFIGURATION_DESCRIPTOR configuration_end - configuration,1
        HID_INTERFACE 0,1,BOOT_KEYBOARD
hid:
        HID_DESCRIPTOR report_end - report
        INTERRUPT_ENDPOINT ENDPOINT_IN + 1,KEYBOARD_REPORT_BYTES
configuration_end:

report:
        KEYBOARD_REPORT_DESCRIPTOR
report_end:

        COMMON_STRINGS
product:
        STRING_UNTIL product_end
        TEXT    'K','e','y','b'
        TEXT    'o','a','r','d'
product_end:
        END_TABLE descriptors

        ORG     0x500
        INCLUDE "../common/layout.inc"
