; The USB receiver of a wireless mouse, whose own firmware is mouse/main.asm. link.inc tells how the two talk, and
; board.yaml has the wiring.
;
; A new receiver pairs with the first mouse that offers, and keeps its address in the EEPROM. After that it pairs only
; for 8 s from a press of its button. Its radio is off while USB is suspended, so the mouse cannot wake the host.

HID_INTERFACES      == 1
HID_BOOT            == 1
HID_DEFAULT_IDLE    == 0
HID_OUTPUT_BYTES    == 0
USB_REMOTE_WAKEUP   == 0
RADIO_SENDS         == 0

spi_miso        == PORT6.0
radio_enable    == PORT6.1
spi_clock       == PORT6.2
spi_mosi        == PORT6.3
radio_select    == PORT6.4
pair_button     == PORT6.5
radio_flag      == PORT6.6
pairing_led     == PORT7.0

        INCLUDE "../common/basics.inc"
        INCLUDE "../common/usb.inc"
        INCLUDE "../common/hid.inc"
        INCLUDE "../common/suspend.inc"
        INCLUDE "../common/eeprom.inc"
        INCLUDE "link.inc"
        INCLUDE "radio.inc"

address         == settings             ; two bytes, the high one first
paired          == flags.3
pairing         == flags.4
pair_was_down   == flags.5
click_waits     == flags.2              ; the buttons have changed since the last report; there is no interface 1

still_report    == 0x10                 ; four bytes, for GET_REPORT
last_header     == 0x1C
hop_timer       == 0x1D
release_timer   == 0x1E
pairing_timer   == 0x1F                 ; counts hops

; Bank 0
mouse_report    == 0x3A                 ; the buttons, then the motion since the last report
MOUSE_REPORT_BYTES == 4
buttons         == mouse_report
moved_x         == mouse_report + 1
moved_y         == mouse_report + 2
moved_wheel     == mouse_report + 3

HOP_TICKS       == 32 / 4               ; the mouse tries all channels in 9 ms, or in 19 ms while it pairs
RELEASE_TICKS   == 200 / 4              ; long enough to find the one channel that is free
PAIRING_HOPS    == 8000 / 32

start:
        CALL    set_up_basics
        CLEAR_CONTROL POWER_CONTROL,@1 << NO_PULLUP6
        LOAD    PORT6,@1 << radio_select
        MOV     A,@~((1 << radio_enable) | (1 << spi_clock) | (1 << spi_mosi) | (1 << radio_select))
        IOW     DIRECTION6
        BS      pairing_led
        CLEAR_CONTROL DIRECTION7,@1 << pairing_led
        CALL    load_settings
        JBC     Z
        BS      paired
        JBS     paired
        BS      pairing
        LOAD    channel,@FIRST_CHANNEL
        CALL    start_listening
        CALL    usb_start
        ENI
main_loop:
        WDTC
        CALL    usb_poll
        JBC     radio_flag
        CALL    take_packet
        CALL    send_mouse_report
        JBC     SUSPENDED
        CALL    usb_suspend
        JBS     tick_due
        JMP     main_loop
        BC      tick_due
        CALL    scan_pair_button
        CALL    poll_eeprom
        COUNT_IDLE_TIME @0
        CALL    count_to_release
        DJZ     hop_timer
        JMP     main_loop
        CALL    hop
        JMP     main_loop

take_packet:
        JBC     pairing
        JMP     take_offer
        JBC     click_waits
        RET                             ; the next packet could undo the click before the host has seen it
        CALL    radio_receive
        LOAD    hop_timer,@HOP_TICKS
        LOAD    release_timer,@RELEASE_TICKS
        MOV     A,header
        XOR     A,last_header
        JBC     Z
        RET                             ; a repeat
        XOR     last_header,A
        LOAD    RSR,@moved_x
        MOV     A,packet_x
        CALL    add_motion
        MOV     A,packet_y
        CALL    add_motion
        MOV     A,packet_wheel
        CALL    add_motion
        MOV     A,packet_buttons
set_buttons:
        XOR     A,buttons
        JBC     Z
        RET
        XOR     buttons,A
        BS      click_waits
        BS      report0_due
        RET

; Adds A to INDIRECT, which stays within -127 to 127, and goes on to the next axis.
add_motion:
        OR      A,@0
        JBS     Z
        BS      report0_due
        MOV     temp,A
        MOV     A,INDIRECT
        JBC     temp,7
        JMP     add_backwards
        ADD     A,@128                  ; so that 128 or more carries
        ADD     A,temp
        JBC     C
        MOV     A,@255
        ADD     A,@-128
        JMP     store_motion
add_backwards:
        ADD     A,@127                  ; so that -128 or less borrows
        ADD     A,temp
        JBS     C
        CLRA
        ADD     A,@-127
store_motion:
        MOV     INDIRECT,A
        INC     RSR
        RET

; A mouse that is out of reach, or whose battery is flat, must not leave a button down.
count_to_release:
        DJZ     release_timer
        RET
        CLRA
        JMP     set_buttons

hop:
        LOAD    hop_timer,@HOP_TICKS
        CALL    radio_next_channel
        JBC     paired
        JBS     pairing
        RET
        DJZ     pairing_timer
        RET
        JMP     end_pairing             ; no offer came, so the old mouse stays

scan_pair_button:
        JBC     pair_button
        BC      pair_was_down
        JBS     pair_button             ; em78-ignore dead-control: it shows only once a mouse is paired
        JBC     pair_was_down
        RET
        BS      pair_was_down
        BS      pairing
        LOAD    pairing_timer,@PAIRING_HOPS
        JMP     choose_address

take_offer:
        CALL    radio_receive
        MOV     A,header
        XOR     A,@OFFER_HEADER
        JBS     Z
        RET
        COPY    address,offered_address
        COPY    address + 1,offered_address + 1
        BS      save_wanted
        BS      paired
end_pairing:
        BC      pairing
        JMP     choose_address

after_sleep:
start_listening:
        CALL    radio_start
choose_address:
        JBC     pairing
        JMP     choose_pairing_address
        BS      pairing_led
        SET_ADDRESS address,address + 1
        JMP     listen_afresh
choose_pairing_address:
        BC      pairing_led
        SET_ADDRESS @PAIRING_ADDRESS >> 8,@PAIRING_ADDRESS & 0xFF
listen_afresh:
        LOAD    hop_timer,@HOP_TICKS
        RADIO_SET RADIO_FIFO_RESET,@1   ; it may hold a packet for the other address
        RET

before_sleep:
        BC      radio_enable
        BS      pairing_led
        RET

send_mouse_report:
        RETURN_UNLESS_REPORT_DUE @0
        SEND_REPORT @1,mouse_report,@MOUSE_REPORT_BYTES
        BC      click_waits
        CLR     moved_x
        CLR     moved_y
        CLR     moved_wheel
        RET

; Motion goes only through endpoint 1, or it would count twice.
get_input_report:
        COPY    still_report,buttons
        ANSWER_FROM_RAM still_report,@MOUSE_REPORT_BYTES

find_descriptor:
        OFFER_STANDARD_DESCRIPTORS
        OFFER   @TYPE_HID,@0,hid,hid + HID_DESCRIPTOR_BYTES
        OFFER   @TYPE_REPORT,@0,report,report_end
        JMP     usb_stall

        ORG     0x400
descriptors:
        TBL
device:
        DEVICE_DESCRIPTOR 0x1209,0x0006
device_end:

configuration:
        CONFIGURATION_DESCRIPTOR configuration_end - configuration,1
        HID_INTERFACE 0,1,BOOT_MOUSE
hid:
        HID_DESCRIPTOR report_end - report
        INTERRUPT_ENDPOINT ENDPOINT_IN + 1,MOUSE_REPORT_BYTES
configuration_end:

; A BIOS reads the first three bytes.
report:
        USAGE_PAGE PAGE_DESKTOP
        USAGE   0x02                    ; mouse
        COLLECTION APPLICATION
          USAGE   0x01                  ; pointer
          COLLECTION PHYSICAL
            USAGE_PAGE PAGE_BUTTON
            USAGES  1,3
            VALUES  0,1
            FIELDS  3,1
            INPUT   ABSOLUTE
            FIELDS  1,5
            INPUT   PADDING
            USAGE_PAGE PAGE_DESKTOP
            USAGES  0x30,0x31           ; X and Y
            USAGE   0x38                ; the wheel
            VALUES  -127,127
            FIELDS  3,8
            INPUT   RELATIVE
          END_COLLECTION
        END_COLLECTION
report_end:

        COMMON_STRINGS
product:
        STRING_UNTIL product_end
        TEXT    'W','i','r','e'
        TEXT    'l','e','s','s'
        TEXT    ' ','m','o','u'
        TEXT    's','e'
product_end:
        END_TABLE descriptors
