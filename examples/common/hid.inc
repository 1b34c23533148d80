; The HID class requests and the idle rate, for one or two interfaces.
;
; The firmware defines, before including this file and usb.inc
;   HID_INTERFACES      1 or 2
;   HID_BOOT            1 if they are boot devices. Their reports must be the same in both protocols
;   HID_DEFAULT_IDLE    interface 0's idle rate after a reset, in units of 4 ms
;   HID_OUTPUT_BYTES    the size of interface 0's output report, or 0
;   HID_GREETS_HOST     optional: interface 0 reports after each reset, since the host knows nothing of its state
; and provides
;   get_input_report    answers with the input report of interface index_low
;   take_output_report  if there is one: reads it from FIFO_DATA
;   get_output_report   if there is one: answers with it

; Bank 0: one byte for each interface.
hid_idle        == 0x2A                 ; 0 means to report only changes
hid_protocol    == 0x2C
hid_quiet       == 0x2E                 ; ticks since the last report

; A report must be sent, because it has changed or because its idle time is over.
report0_due     == flags.1
report1_due     == flags.2

GET_REPORT      == 0x01
GET_IDLE        == 0x02
GET_PROTOCOL    == 0x03
SET_REPORT      == 0x09
SET_IDLE        == 0x0A
SET_PROTOCOL    == 0x0B
INPUT_REPORT    == 1
OUTPUT_REPORT   == 2
REPORT_PROTOCOL == 1

; For every tick.
COUNT_IDLE_TIME MACRO @interface
        JZ      hid_quiet + interface
        JMP     $counted
        DEC     hid_quiet + interface   ; it stops at 255
$counted:
        MOV     A,hid_idle + interface
        JBC     Z
        JMP     $done
        SUB     A,hid_quiet + interface
        JBC     C
        BS      flags,report0_due + interface
$done:
        ENDM

; Returns from the routine unless the interface's report is due and its endpoint is free.
; Interface 0 has endpoint 1, and interface 1 has endpoint 2.
RETURN_UNLESS_REPORT_DUE MACRO @interface
        JBS     flags,report0_due + interface
        RET
        JBC     USB_STATUS,EP1_R - interface
        RET
        BC      flags,report0_due + interface
        CLR     hid_quiet + interface
        ENDM

hid_reset:
        IFDEF HID_GREETS_HOST
        BS      report0_due
        ENDIF
        LOAD    hid_idle,@HID_DEFAULT_IDLE
        CLR     hid_idle + 1
        LOAD    hid_protocol,@REPORT_PROTOCOL
        MOV     hid_protocol + 1,A
        RET

hid_request:
        MOV     A,@HID_INTERFACES
        SUB     A,index_low
        JBC     C
        JMP     usb_stall
        JUMP_IF_EQUAL request_type,@0x21,hid_set
        JUMP_UNLESS_EQUAL request_type,@0xA1,usb_stall
        JUMP_IF_EQUAL request,@GET_REPORT,hid_get_report
        IF HID_BOOT
        LOAD    usb_source,@hid_protocol
        JUMP_IF_EQUAL request,@GET_PROTOCOL,hid_get_setting
        ENDIF
        LOAD    usb_source,@hid_idle
        JUMP_UNLESS_EQUAL request,@GET_IDLE,usb_stall
hid_get_setting:
        MOV     A,index_low
        ADD     usb_source,A
        MOV     A,@1
        JMP     usb_answer_from_ram

hid_get_report:
        JUMP_UNLESS_EQUAL value_low,@0,usb_stall        ; no report has an id
        JUMP_IF_EQUAL value_high,@INPUT_REPORT,get_input_report
        IF HID_OUTPUT_BYTES > 0
        JUMP_UNLESS_EQUAL index_low,@0,usb_stall
        JUMP_IF_EQUAL value_high,@OUTPUT_REPORT,get_output_report
        ENDIF
        JMP     usb_stall

hid_set:
        IF HID_OUTPUT_BYTES > 0
        JUMP_IF_EQUAL request,@SET_REPORT,hid_set_report
        ENDIF
        IF HID_BOOT
        JUMP_IF_EQUAL request,@SET_PROTOCOL,hid_set_protocol
        ENDIF
        JUMP_UNLESS_EQUAL request,@SET_IDLE,usb_stall
        POINT_AT @hid_idle,index_low
        COPY    INDIRECT,value_high
        JMP     usb_acknowledge

        IF HID_BOOT
hid_set_protocol:
        POINT_AT @hid_protocol,index_low
        MOV     A,value_low
        AND     A,@1
        MOV     INDIRECT,A
        JMP     usb_acknowledge
        ENDIF

        IF HID_OUTPUT_BYTES > 0
hid_set_report:
        JUMP_UNLESS_EQUAL value_high,@OUTPUT_REPORT,usb_stall
        JUMP_UNLESS_EQUAL length_low,@HID_OUTPUT_BYTES,usb_stall
        MOV     A,value_low
        OR      A,index_low
        OR      A,length_high
        JBS     Z
        JMP     usb_stall
        JMP     usb_expect_data
        ENDIF
