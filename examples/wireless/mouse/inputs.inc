; The encoders and the buttons. The timer's interrupt samples them, so nothing is missed while the main program waits
; for the radio. They are all on INT pins, since only those can wake the chip.

AXIS_PINS       == 0xF0                 ; port 7: INT0 to INT3
WHEEL_PINS      == 0x0C                 ; port 8: INT8 and INT9
BUTTON_PINS     == 0x0F                 ; port B: INT4 to INT7
PAIR_BIT        == 3

SAMPLES_PER_TICK == 32

phases          == 0x16                 ; the encoders' pins, each at its bit of its port
changed         == 0x17
step            == 0x18
samples_to_go   == 0x19
contacts        == 0x1A                 ; the buttons as last sampled
buttons         == 0x1B                 ; the buttons for the next packet
unsent          == 0x1C                 ; those whose last change is in no packet yet
moved_x         == 0x1D
moved_y         == 0x1E
moved_wheel     == 0x1F

; A = the buttons that are down. Sets Z if there are none.
READ_CONTACTS MACRO
        COMA    PORTB
        AND     A,@BUTTON_PINS
        ENDM

; A = the encoders' pins that differ from phases.
COMPARE_PHASES MACRO
        MOV     A,PORT7
        AND     A,@AXIS_PINS
        MOV     changed,A
        MOV     A,PORT8
        AND     A,@WHEEL_PINS
        OR      A,changed
        XOR     A,phases
        ENDM

; Counts an edge of the encoder whose phase A has this bit, within -127 to 127. Forwards, A leads.
COUNT_STEP MACRO bit,moved,counts_b
        CLR     step
        MOV     A,@1
        JBC     phases,bit
        XOR     A,@1 ^ -1
        JBC     phases,bit + 1
        XOR     A,@1 ^ -1               ; now 1 if the phases are equal, else -1
        JBC     changed,bit
        SUB     step,A
        IF counts_b
        JBC     changed,bit + 1
        ADD     step,A
        ENDIF
        MOV     A,step
        ADD     A,moved
        XOR     A,@0x80
        JBC     Z
        JMP     $full
        XOR     A,@0x80
        MOV     moved,A
$full:
        ENDM

; The interrupt. Hardware saves A, the flags and the bank.
sample_inputs:
        LOAD    ISR,@~(1 << TCIF)
        COMPARE_PHASES
        JBC     Z
        JMP     count_samples
        MOV     changed,A
        XOR     phases,A
        COUNT_STEP 4,moved_x,1
        COUNT_STEP 6,moved_y,1
        COUNT_STEP 2,moved_wheel,0      ; a detent has one edge of each phase
        LOAD    awake_timer,@AWAKE_TICKS
count_samples:
        DJZ     samples_to_go
        RETI
        LOAD    samples_to_go,@SAMPLES_PER_TICK
        BS      tick_due
        MOV     awake_timer,awake_timer
        JBS     Z
        DEC     awake_timer

        ; A contact bounces for less than a tick, so one sample in each needs no more debouncing.
        READ_CONTACTS
        XOR     A,contacts
        JBC     Z
        JMP     follow_contacts
        XOR     contacts,A
        LOAD    awake_timer,@AWAKE_TICKS

; A change stands until it is in a packet, or a click would be lost while the mouse looks for its receiver.
follow_contacts:
        MOV     A,contacts
        XOR     A,buttons
        OR      A,unsent
        XOR     A,unsent
        XOR     buttons,A
        OR      unsent,A
        RETI

start_inputs:
        CLR     contacts
        CLR     phases
        COMPARE_PHASES
        MOV     phases,A
        LOAD    samples_to_go,@SAMPLES_PER_TICK
drop_inputs:
        CLR     buttons
        CLR     unsent
        CLR     moved_x
        CLR     moved_y
        CLR     moved_wheel
        RET

; Moves what has happened into the packet. Subtracting keeps a step that the interrupt counts meanwhile.
take_inputs:
        COPY    packet_x,moved_x
        SUB     moved_x,A
        COPY    packet_y,moved_y
        SUB     moved_y,A
        COPY    packet_wheel,moved_wheel
        SUB     moved_wheel,A
        DISI
        MOV     A,buttons
        CLR     unsent
        ENI
        AND     A,@~(1 << PAIR_BIT)
        MOV     packet_buttons,A
        RET

; With interrupts off. An INT pin takes only one kind of edge, so each is set to the one that can come next.
sleep_until_input:
        COMA    phases
        AND     A,@AXIS_PINS
        OR      A,contacts
        MOV     temp,A
        BANK    3
        SWAPA   temp
        MOV     EIESH,A
        LOAD    EIESL,@(1 << INTWK8) | (1 << INTWK9)
        JBS     phases,2
        BS      EIES8
        JBS     phases,3
        BS      EIES9
        BANK    4
        LOAD    WKCR,@0xFF
        BANK    0
        BC      IDLE
        READ_CONTACTS                   ; an edge since the last sample came too early to wake the chip
        XOR     A,contacts
        MOV     temp,A
        COMPARE_PHASES
        OR      A,temp
        JBC     Z
        SLEP
        NOP
        RET
