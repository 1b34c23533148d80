; The EM198850 radio with a 12 MHz crystal, for either chip. Its bus is worked by hand, so any pins will do.
;
; The firmware includes link.inc, and defines
;   RADIO_SENDS         1 for the mouse, 0 for the receiver
;   radio_enable, radio_select, spi_clock, spi_mosi     outputs, which start low but for radio_select
;   radio_flag, spi_miso                                inputs
; and provides
;   LOAD, COPY, delay   as in basics.inc

; Bank 0
spi_byte        == 0x35
spi_bits        == 0x36
radio_register  == 0x37
radio_value     == 0x38
channel         == 0x39

RADIO_CHANNEL   == 0x02
RADIO_MODE      == 0x40
RADIO_FIFO_RESET == 0x4D
RADIO_LOST      == 0x4F
RADIO_ADDRESS   == 0x50                 ; two registers, the low byte first
RADIO_FIFO      == 0x7F
RADIO_READ      == 0x80

; Writes a literal or a variable to a register.
RADIO_SET MACRO register,value
        LOAD    radio_register,@register
        RADIO_NEXT value
        ENDM

; Writes the registers that follow.
RADIO_NEXT MACRO value
        MOV     A,value
        CALL    radio_write
        ENDM

RADIO_NEXT MACRO v1,v2,v3,v4
        RADIO_NEXT v1
        RADIO_NEXT v2
        RADIO_NEXT v3
        RADIO_NEXT v4
        ENDM

; Turns the radio on and sets it up, all but its address. Clearing radio_enable turns it off, and it forgets all this.
radio_start:
        BS      radio_enable
        LOAD    radio_value,@6          ; 1.5 ms for its regulator and crystal
radio_warm_up:
        MOV     A,@250
        CALL    delay
        DJZ     radio_value
        JMP     radio_warm_up

        RADIO_SET 0x4E,@0x02            ; a clock of 24 MHz
        RADIO_SET RADIO_FIFO_RESET,@1
        RADIO_SET 0x42,@0x98            ; two bytes of address, 1 Mbit/s
        RADIO_NEXT @0xC4                ; two bytes of checksum, four of preamble
        RADIO_NEXT @PACKET_BYTES
        RADIO_NEXT @1 << 4              ; the FIFO holds one packet
        RADIO_NEXT @0x09                ; the amplifier takes 15 us, the synthesizer 120 us
        RADIO_NEXT @(2 << 4) | 1        ; two retries, and slots of 10 us
        RADIO_NEXT @1                   ; slots before the first try
        RADIO_NEXT @25                  ; slots to wait for an acknowledgement
        RADIO_NEXT @63                  ; no wait for a free channel

        ; The analogue part takes the values that the application note of the radio's module gives, in its order.
        RADIO_SET 0x00,@0xE5
        RADIO_NEXT @0x84
        RADIO_NEXT channel
        RADIO_NEXT @0xC6
        RADIO_NEXT @0x00,@0x40,@0x5D,@0x18
        RADIO_NEXT @0x40,@0x18,@0x47,@0x0B
        RADIO_NEXT @0xE0,@0x4F,@0x11,@0x1C      ; 0x11 unlocks the registers from 0x20
        LOAD    radio_register,@0x20
        RADIO_NEXT @0xAD,@0x64,@0x00,@0xC3
        RADIO_NEXT @0xBD,@0xA2,@0x1A,@0x09
        RADIO_NEXT @0x00,@0xB8,@0x71,@0x06
        RADIO_NEXT @0x80,@0x1A,@0x09,@0x64
        RADIO_NEXT @0xC0,@0x00,@0x40,@0x3B
        RADIO_SET 0x00,@0xA7
        RADIO_SET 0x32,@0x4A
        RADIO_SET 0x00,@0xE5
        RADIO_SET 0x0E,@0x91

        IF RADIO_SENDS
        RADIO_SET RADIO_MODE,@0x56      ; sends, and wants acknowledgements
        RADIO_NEXT @0x80
        ELSE
        RADIO_SET RADIO_MODE,@0x59      ; receives, and acknowledges
        RADIO_NEXT @0x81                ; on one address
        ENDIF
        RET

; Both bytes are literals or variables.
SET_ADDRESS MACRO high,low
        RADIO_SET RADIO_ADDRESS,low
        RADIO_NEXT high
        ENDM

radio_next_channel:
        MOV     A,@CHANNEL_STEP
        ADD     channel,A
        MOV     A,channel
        SUB     A,@LAST_CHANNEL
        MOV     A,@FIRST_CHANNEL
        JBS     C
        MOV     channel,A
        RADIO_SET RADIO_CHANNEL,channel
        RET

; Exchanges each byte of the packet, from this one on.
TRANSFER_PACKET MACRO index
        MOV     A,packet + index
        CALL    spi_transfer
        IF RADIO_SENDS == 0
        MOV     packet + index,A
        ENDIF
        IF index + 1 < PACKET_BYTES
        TRANSFER_PACKET index + 1
        ENDIF
        ENDM

        IF RADIO_SENDS
; Sends the packet, up to three times in 2 ms. Sets Z if it was acknowledged.
radio_send:
        RADIO_SET RADIO_LOST,@0
        MOV     A,@RADIO_FIFO
        CALL    radio_begin
        TRANSFER_PACKET 0
        BS      radio_select
radio_sending:
        JBS     radio_flag
        JMP     radio_sending
        MOV     A,@RADIO_READ | RADIO_LOST
        CALL    radio_begin
        CALL    spi_transfer
        BS      radio_select
        AND     A,@0xF8
        RET
        ELSE
; Takes the packet that radio_flag tells of. Until then the radio is deaf, and so the mouse goes on repeating its next.
radio_receive:
        MOV     A,@RADIO_READ | RADIO_FIFO
        CALL    radio_begin
        TRANSFER_PACKET 0
        BS      radio_select
        RET
        ENDIF

; Writes A to radio_register, and goes on to the next.
radio_write:
        MOV     radio_value,A
        MOV     A,radio_register
        CALL    radio_begin
        MOV     A,radio_value
        CALL    spi_transfer
        BS      radio_select
        INC     radio_register
        RET

; Begins a frame with the command in A.
radio_begin:
        BC      radio_select

; Sends A, and gives the byte that came in meanwhile.
spi_transfer:
        MOV     spi_byte,A
        LOAD    spi_bits,@8
spi_next_bit:
        JBS     spi_byte,7
        BC      spi_mosi
        JBC     spi_byte,7
        BS      spi_mosi
        BS      spi_clock
        BC      C
        JBC     spi_miso
        BS      C
        BC      spi_clock
        RLC     spi_byte
        DJZ     spi_bits
        JMP     spi_next_bit
        MOV     A,spi_byte
        RET
