; A USB joystick: two axes from the ADC, four buttons, and two rumble motors on PWM that an output report sets.
; A fifth button takes the stick's present position as its centre, which is kept in the EEPROM.
; board.yaml has the wiring.

; em78-option ep2=out

HID_INTERFACES      == 1
HID_BOOT            == 0
HID_DEFAULT_IDLE    == 0
HID_OUTPUT_BYTES    == 2
HID_GREETS_HOST     == 1
USB_REMOTE_WAKEUP   == 0

        INCLUDE "../common/basics.inc"
        INCLUDE "../common/usb.inc"
        INCLUDE "../common/hid.inc"
        INCLUDE "../common/suspend.inc"
        INCLUDE "../common/eeprom.inc"

motors          == 0x10                 ; two bytes, where PWM takes its duties from
centre_x        == settings
centre_y        == settings + 1
calibrating     == flags.3              ; the button is still down

; Bank 0
stick_report    == 0x30
STICK_REPORT_BYTES == 3
axis_x          == stick_report
axis_y          == stick_report + 1
buttons         == stick_report + 2
last_sample     == 0x33

CHANNEL_X       == 0                    ; P50
CHANNEL_Y       == 1                    ; P51
BUTTON_PINS     == 0x0F
CALIBRATE_BIT   == 4

; While EXTRA is set, the registers of the ADC and PWM hide those of USB and the EEPROM.
SHOW_EXTRA_REGISTERS MACRO
        SET_CONTROL MODE_CONTROL,@1 << EXTRA
        ENDM

HIDE_EXTRA_REGISTERS MACRO
        CLEAR_CONTROL MODE_CONTROL,@1 << EXTRA
        ENDM

start:
        CALL    set_up_basics
        CLEAR_CONTROL POWER_CONTROL,@1 << NO_PULLUP6
        CLR     PORT9                   ; the motors' pins are low whenever PWM is off
        MOV     A,@~0x0C
        IOW     DIRECTION9
        CALL    start_pwm
        CALL    load_settings
        JBC     Z
        JMP     connect
        LOAD    centre_x,@0x80          ; never calibrated
        MOV     centre_y,A
connect:
        CALL    usb_start
        ENI
main_loop:
        WDTC
        CALL    usb_poll
        JBC     EP2_W
        CALL    take_endpoint2
        CALL    send_stick_report
        JBC     SUSPENDED
        CALL    usb_suspend
        JBS     tick_due
        JMP     main_loop
        BC      tick_due
        CALL    scan_buttons
        CALL    scan_axes
        CALL    poll_eeprom
        COUNT_IDLE_TIME @0
        JMP     main_loop

; The buttons count once two scans in a row agree.
scan_buttons:
        COMA    PORT6
        XOR     A,last_sample
        XOR     last_sample,A           ; takes the new sample and keeps the difference in A
        OR      A,@0
        JBS     Z
        RET
        LOAD    RSR,@buttons
        MOV     A,last_sample
        AND     A,@BUTTON_PINS
        CALL    update_report
        JBS     last_sample,CALIBRATE_BIT
        BC      calibrating
        JBC     last_sample,CALIBRATE_BIT
        JBC     calibrating
        RET
        BS      calibrating
        MOV     A,@CHANNEL_X
        CALL    convert
        COPY    centre_x,temp
        MOV     A,@CHANNEL_Y
        CALL    convert
        COPY    centre_y,temp
        BS      save_wanted
        RET

scan_axes:
        MOV     A,@CHANNEL_X
        CALL    convert
        LOAD    RSR,@axis_x
        MOV     A,centre_x
        CALL    distance_from_centre
        CALL    update_report
        MOV     A,@CHANNEL_Y
        CALL    convert
        LOAD    RSR,@axis_y
        MOV     A,centre_y
        CALL    distance_from_centre

; Stores A in the byte of the report that RSR points at, and asks for a report if that changes it.
update_report:
        XOR     A,INDIRECT
        JBS     Z
        BS      report0_due
        XOR     INDIRECT,A
        RET

; A = temp - A, held within -127 to 127.
distance_from_centre:
        SUB     temp,A
        JBS     C
        JMP     below_centre
        JBC     temp,7
        RETL    @127
        MOV     A,temp
        RET
below_centre:
        MOV     A,@-127
        SUB     A,temp
        JBS     C
        RETL    @-127
        MOV     A,temp
        RET

; Converts channel A, in 47 us. Gives the upper eight bits in temp.
convert:
        MOV     temp,A
        SHOW_EXTRA_REGISTERS
        COPY    ADC_CONTROL,temp
        BS      ADC_START
convert_wait:
        JBC     ADC_START
        JMP     convert_wait
        COPY    temp,ADC_HIGH
        HIDE_EXTRA_REGISTERS
        RET

send_stick_report:
        RETURN_UNLESS_REPORT_DUE @0
        SEND_REPORT @1,stick_report,@STICK_REPORT_BYTES
        RET

get_input_report:
        ANSWER_FROM_RAM stick_report,@STICK_REPORT_BYTES

; The output report may come on endpoint 2 or by SET_REPORT.
take_endpoint2:
        MOV     A,@2
        CALL    usb_rewind_fifo
        CALL    take_output_report
        BC      EP2_W
        RET

take_output_report:
        COPY    motors,FIFO_DATA
        COPY    motors + 1,FIFO_DATA
        RET

get_output_report:
        ANSWER_FROM_RAM motors,@HID_OUTPUT_BYTES

; Both channels, with a period of 1.02 ms.
after_sleep:
start_pwm:
        SHOW_EXTRA_REGISTERS
        LOAD    PWM_CONTROL,@(1 << PWM1_ON) | (1 << PWM2_ON) | 3
        HIDE_EXTRA_REGISTERS
        RET

; PWM stands still in power-down, perhaps with a motor on.
before_sleep:
        CLR     motors
        CLR     motors + 1
        SHOW_EXTRA_REGISTERS
        CLR     PWM_CONTROL
        HIDE_EXTRA_REGISTERS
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
        DEVICE_DESCRIPTOR 0x1209,0x0004
device_end:

configuration:
        CONFIGURATION_DESCRIPTOR configuration_end - configuration,1
        HID_INTERFACE 0,2,NO_BOOT
hid:
        HID_DESCRIPTOR report_end - report
        INTERRUPT_ENDPOINT ENDPOINT_IN + 1,STICK_REPORT_BYTES
        INTERRUPT_ENDPOINT 2,HID_OUTPUT_BYTES
configuration_end:

report:
        USAGE_PAGE PAGE_DESKTOP
        USAGE   0x04                    ; joystick
        COLLECTION APPLICATION
          USAGES  0x30,0x31             ; X and Y
          VALUES  -127,127
          FIELDS  2,8
          INPUT   ABSOLUTE
          USAGE_PAGE PAGE_BUTTON
          USAGES  1,4
          VALUES  0,1
          FIELDS  4,1
          INPUT   ABSOLUTE
          FIELDS  1,4
          INPUT   PADDING
          RETL    @0x06                 ; a usage page of two bytes: the vendor's own
          WORD    0xFF00
          USAGES  1,2                   ; the heavy motor and the light one
          VALUES  0,255
          FIELDS  2,8
          OUTPUT  ABSOLUTE
        END_COLLECTION
report_end:

        COMMON_STRINGS
product:
        STRING_UNTIL product_end
        TEXT    'J','o','y','s'
        TEXT    't','i','c','k'
product_end:
        END_TABLE descriptors
