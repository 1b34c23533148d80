; The mouse as USB interface 1: two quadrature encoders on P90-P93 and three buttons on P94-P96.

; Bank 0
mouse_report    == 0x39                 ; the buttons, then X and Y since the last report
MOUSE_REPORT_BYTES == 3
buttons         == mouse_report
moved_x         == mouse_report + 1
moved_y         == mouse_report + 2
last_phases     == 0x3C
still_report    == 0x3D                 ; three bytes, for GET_REPORT
last_buttons    == 0x1F

BUTTON_PINS     == 0x70

mouse_start:
        MOV     A,@~BUTTON_PINS
        IOW     PULLUP9
        IOW     WAKE9
        COPY    last_phases,PORT9
        RET

; To be called all the time. A scan of the matrix keeps it waiting for 0.4 ms, which limits the speed of a step.
follow_encoders:
        COPY    temp,PORT9
        XOR     A,last_phases
        AND     A,@0x0F
        JBC     Z
        RET
        BS      report1_due

        RLCA    last_phases             ; X: the old levels go from bits 1-0 to bits 3-2
        MOV     count,A
        RLCA    count
        AND     A,@0x0C
        MOV     count,A
        LOAD    RSR,@moved_x
        MOV     A,temp
        CALL    add_step

        MOV     A,last_phases           ; Y: the new levels go from bits 3-2 to bits 1-0
        AND     A,@0x0C
        MOV     count,A
        COPY    last_phases,temp
        INC     RSR
        RRC     temp
        RRCA    temp

; Adds the step from the levels in count to those in A to INDIRECT, which stays within -127 to 127.
add_step:
        AND     A,@0x03
        OR      A,count
        AND     A,@0x0F
        READ_TABLE quadrature_steps
        ADD     A,INDIRECT
        XOR     A,@0x80
        JBC     Z
        RET
        XOR     A,@0x80
        MOV     INDIRECT,A
        RET

; For every tick. The buttons count once two scans in a row agree.
scan_buttons:
        CLR     temp
        JBS     P95
        BS      temp,0
        JBS     P96
        BS      temp,1
        JBS     P94
        BS      temp,2
        MOV     A,temp
        XOR     A,last_buttons
        XOR     last_buttons,A          ; takes the new sample and keeps the difference in A
        OR      A,@0
        JBS     Z
        RET
        MOV     A,temp
        XOR     A,buttons
        JBS     Z
        BS      report1_due
        COPY    buttons,temp
        RET

send_mouse_report:
        RETURN_UNLESS_REPORT_DUE @1
        SEND_REPORT @2,mouse_report,@MOUSE_REPORT_BYTES
        CLR     moved_x
        CLR     moved_y
        RET

; Motion goes only through endpoint 2, or it would count twice.
get_mouse_report:
        COPY    still_report,buttons
        ANSWER_FROM_RAM still_report,@MOUSE_REPORT_BYTES

; The boot mouse of HID 1.11, appendix B.2.
MOUSE_REPORT_DESCRIPTOR MACRO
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
            VALUES  -127,127
            FIELDS  2,8
            INPUT   RELATIVE
          END_COLLECTION
        END_COLLECTION
        ENDM
