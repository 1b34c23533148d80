; A wireless mouse on a battery: two axes, a wheel and three buttons. ../link.inc tells how it talks to its receiver,
; and board.yaml has the wiring.
;
; Half a second after the last input it turns the radio off and sleeps, until any button or encoder wakes it. To pair
; it, press the receiver's button and then click the mouse's own. A mouse that has never been paired takes any button.
;
; Bank 0 is selected whenever interrupts are on. A macro is several words, so none may follow a skip.

; em78-chip EM78P520N
; em78-option oscillator=crystal
; em78-option crystal=1-6
; em78-option watchdog=on

        INCLUDE "em78p520n.inc"

RADIO_SENDS     == 1

spi_miso        == PORTA.0
radio_enable    == PORTA.1
spi_clock       == PORTA.2
spi_mosi        == PORTA.3
radio_select    == PORTA.4
eeprom_select   == PORTA.5
radio_flag      == PORTA.6
pairing_led     == PORT9.0

temp            == 0x10
flags           == 0x11
tick_due        == flags.0              ; set every 8 ms
awake_timer     == 0x12                 ; ticks until it sleeps
sequence        == 0x13
address         == 0x14                 ; two bytes, the high one first
unpaired        == address.7            ; as a blank EEPROM has it

; Bank 0
tries_left      == 0x20
offers_left     == 0x21

AWAKE_TICKS     == 500 / 8
MOST_TRIES      == 200                  ; about half a second
MOST_OFFERS     == 200                  ; about a second
TIMERS          == (4 << WPSR) | (1 << TPSR)    ; a watchdog of 264 ms, and at 4 MHz an interrupt every 256 us

LOAD MACRO register,@value
        MOV     A,@value
        MOV     register,A
        ENDM

COPY MACRO destination,source
        MOV     A,source
        MOV     destination,A
        ENDM

        ORG     0
        JMP     start
        ORG     3
        JMP     sample_inputs

        INCLUDE "inputs.inc"
        INCLUDE "../link.inc"
        INCLUDE "../radio.inc"
        INCLUDE "address.inc"

start:
        BS      BNC
        BANK    0
        LOAD    PORTA,@1 << radio_select
        LOAD    PORT9,@1 << pairing_led
        BANK    4                       ; pins that are not used are low outputs, since a floating input draws current
        LOAD    IOC7,@AXIS_PINS
        LOAD    IOC8,@WHEEL_PINS
        CLR     IOC9
        LOAD    IOCA,@(1 << spi_miso) | (1 << radio_flag)
        LOAD    IOCB,@BUTTON_PINS
        CLR     IOCC
        BANK    5
        LOAD    PAPHCR,@1 << spi_miso
        LOAD    PBPHCR,@BUTTON_PINS
        BANK    0
        CLR     flags
        CLR     sequence
        LOAD    channel,@FIRST_CHANNEL
        CALL    start_inputs
        LOAD    IMR,@1 << TCIE

wake_up:
        LOAD    TWTCR,@TIMERS | (1 << WDTE)
        LOAD    awake_timer,@AWAKE_TICKS
        ENI
        CALL    radio_start
connect:
        CALL    load_address
        CALL    choose_own_address
        CALL    empty_packet
main_loop:
        WDTC
        MOV     awake_timer,awake_timer
        JBC     Z
        JMP     fall_asleep
        MOV     A,@1 << PAIR_BIT
        JBC     unpaired
        MOV     A,@BUTTON_PINS
        AND     A,buttons
        JBS     Z
        JMP     pair
        JBC     unpaired
        JMP     main_loop
        CALL    radio_send
        JBC     Z
        JMP     delivered
        CALL    radio_next_channel
        DJZ     tries_left
        JMP     main_loop               ; with the same packet
        CALL    drop_inputs             ; a click that came as late as this would be a surprise
        CALL    empty_packet
        JMP     main_loop

delivered:
        MOV     buttons,buttons         ; the receiver lets go of a held button unless it goes on hearing of it
        MOV     A,@AWAKE_TICKS
        JBS     Z
        MOV     awake_timer,A
        CALL    await_tick
        CALL    empty_packet
        CALL    take_inputs
        JMP     main_loop

fall_asleep:
        BC      radio_enable
        DISI
        LOAD    TWTCR,@TIMERS           ; the watchdog would wake it
        MOV     awake_timer,awake_timer
        JBS     Z
        JMP     wake_up                 ; input has come at the last moment
        CALL    drop_inputs
        CALL    sleep_until_input
        JMP     wake_up

; The new address comes from how long the button is held, to a few microseconds. If no receiver takes it, the old
; one stays.
pair:
        BC      pairing_led
        CALL    await_bounce
pair_held:
        WDTC
        INC     address + 1
        JBC     Z
        INC     address
        READ_CONTACTS
        JBS     Z
        JMP     pair_held
        BC      unpaired
        CALL    await_bounce
        CALL    drop_inputs
        LOAD    offers_left,@MOST_OFFERS
pair_offer:
        WDTC
        CALL    radio_next_channel
        SET_ADDRESS @PAIRING_ADDRESS >> 8,@PAIRING_ADDRESS & 0xFF
        LOAD    header,@OFFER_HEADER
        COPY    offered_address,address
        COPY    offered_address + 1,address + 1
        CALL    radio_send              ; the receiver may have taken it even if this fails
        CALL    choose_own_address
        CALL    empty_packet
        CALL    radio_send
        JBC     Z
        JMP     pair_taken
        DJZ     offers_left
        JMP     pair_offer
        JMP     pair_over
pair_taken:
        CALL    save_address
pair_over:
        BS      pairing_led
        JMP     connect

choose_own_address:
        SET_ADDRESS address,address + 1
        RET

; Begins a packet with the next sequence number.
empty_packet:
        LOAD    tries_left,@MOST_TRIES
        INC     sequence
        MOV     A,sequence
        OR      A,@IS_INPUT
        MOV     header,A
        CLR     packet_buttons
        CLR     packet_x
        CLR     packet_y
        CLR     packet_wheel
        RET

; Waits for 8 to 16 ms.
await_bounce:
        BC      tick_due
        CALL    await_tick
await_tick:
        JBS     tick_due
        JMP     await_tick
        BC      tick_due
        RET

; Waits A microseconds at 4 MHz, and a little more.
delay:
        MOV     temp,A
delay_loop:
        DJZ     temp
        JMP     delay_loop
        RET
