; Sends and receives PS/2 bytes. The chip has no hardware for this beyond pull-ups.
;
; Both lines are open collector: their latches stay 0, and a line is pulled low by making it an output.
; The device always makes the clock, 40 us low and 40 us high, so interrupts are off during a byte.

ps2_clock       == PORT7.4
ps2_data        == PORT7.5
CLOCK_LINE      == 0x10
DATA_LINE       == 0x20
PS2_LINES       == CLOCK_LINE | DATA_LINE

; Bank 0, where USB keeps its variables when that is in use.
ps2_byte        == 0x20
ps2_parity      == 0x21                 ; in bit 0

; Sends ps2_byte, and destroys it. Sets C if the host held the clock low first, so that it must be sent again.
ps2_send:
        DISI
        LOAD    ps2_parity,@1
        BC      C                       ; the start bit
        CALL    send_bit
        JBC     C
        JMP     release_lines
        LOAD    count,@8
send_next_bit:
        MOV     A,ps2_byte
        XOR     ps2_parity,A
        RRC     ps2_byte
        CALL    send_bit
        JBC     C
        JMP     release_lines
        DJZ     count
        JMP     send_next_bit
        RRC     ps2_parity
        CALL    send_bit
        JBS     C
        CALL    send_stop_bit
release_lines:
        SET_CONTROL DIRECTION7,@PS2_LINES
        ENI
        RET

send_stop_bit:
        BS      C
; Puts C on the data line and gives a clock pulse. Sets C instead if the host holds the clock low.
send_bit:
        IOR     DIRECTION7
        OR      A,@DATA_LINE
        JBS     C
        AND     A,@~DATA_LINE
        IOW     DIRECTION7
        MOV     A,@12
        CALL    delay
        BS      C
        JBS     ps2_clock
        RET
        BC      C

; Low for 40 us, then the first half of the high time. Keeps C.
clock_pulse:
        CLEAR_CONTROL DIRECTION7,@CLOCK_LINE
        MOV     A,@37
        CALL    delay
        SET_CONTROL DIRECTION7,@CLOCK_LINE
        MOV     A,@16
        JMP     delay

; For when the host holds data low and lets the clock go. Gives ps2_byte, and sets C if it is damaged.
ps2_receive:
        DISI
        CLR     ps2_parity
        LOAD    count,@8
receive_next_bit:
        CALL    receive_bit
        RRC     ps2_byte
        DJZ     count
        JMP     receive_next_bit
        CALL    receive_bit             ; with the parity bit, the number of ones is odd
        COPY    count,ps2_parity
        CALL    receive_bit
        JBS     C
        CLR     count                   ; no stop bit
        BC      C
        CALL    send_bit                ; the acknowledge bit
        COM     count
        RRC     count
        JMP     release_lines

; The host changes data while the clock is low. Gives the bit in C, and counts the ones.
receive_bit:
        MOV     A,@14
        CALL    delay
        CALL    clock_pulse
        BC      C
        JBS     ps2_data
        RET
        INC     ps2_parity
        BS      C
        RET
