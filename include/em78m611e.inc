; Registers, bits, pins and paging macros of the EM78M611E.
; Generated from em78's register table. The assembler has this file built in.

IFNDEF EM78M611E.INC
EM78M611E.INC EQU EM78M611E.INC

; Registers. A single bit is a bit symbol: write JBS Z, JBS STATUS,Z or MOV A,@1<<Z.

INDIRECT            == 0x00              ; The register that R4 points at
R0                  == 0x00

TCC                 == 0x01              ; Timer count
R1                  == 0x01

PCL                 == 0x02              ; Program counter, low byte
R2                  == 0x02

STATUS              == 0x03              ; Flags and ROM page
R3                  == 0x03
  C                 == STATUS.0          ; carry; after a subtraction, no borrow
  DC                == STATUS.1          ; carry out of the low nibble
  Z                 == STATUS.2          ; the result was zero
  P                 == STATUS.3          ; 0 after power-down
  T                 == STATUS.4          ; 0 after a watchdog time-out
  PS0               == STATUS.5          ; page, bit 0
  PS1               == STATUS.6          ; page, bit 1
  PS2               == STATUS.7          ; page, bit 2

RSR                 == 0x04              ; RAM bank and indirect address
R4                  == 0x04
  POINTER           == 0                 ; bits 5-0: the address that R0 reaches
  BK0               == RSR.6             ; bank, bit 0
  BK1               == RSR.7             ; bank, bit 1

PORT5               == 0x05              ; Port 5: pins of inputs, latches of outputs
R5                  == 0x05

PORT6               == 0x06              ; Port 6: pins of inputs, latches of outputs
R6                  == 0x06

PORT7               == 0x07              ; Port 7: pins of inputs, latches of outputs
R7                  == 0x07

PORT8               == 0x08              ; Port 8: pins of inputs, latches of outputs
R8                  == 0x08

PORT9               == 0x09              ; Port 9: pins of inputs, latches of outputs
R9                  == 0x09

EE_CONTROL          == 0x0A              ; EEPROM command and status
RA                  == 0x0A
  EE_COMMAND        == 0                 ; bits 1-0: 0 read, 1 write, 2 erase, 3 disable
  EE_OK             == EE_CONTROL.2      ; 0 while a command runs

PATTERN_CONTROL     == 0x0B              ; Pattern detection
RB                  == 0x0B
  PATTERN_DEBOUNCE  == 0                 ; bits 2-0: samples that a change must last
  PATTERN_RATE      == 3                 ; bits 5-3: samples are taken at Fosc / 2^n
  SE1_HIGH          == PATTERN_CONTROL.6 ; the last pulse on P92 was high
  SE2_HIGH          == PATTERN_CONTROL.7 ; the last pulse on P93 was high

USB_STATUS          == 0x0C              ; USB endpoint status
RC                  == 0x0C
  STALL             == USB_STATUS.0      ; endpoint 0 answers STALL
  EP0_BUSY          == USB_STATUS.1      ; an endpoint 0 data packet is on the wire
  SUSPENDED         == USB_STATUS.2      ; the bus is suspended
  EP2_W             == USB_STATUS.3      ; OUT data waits in FIFO 2
  EP2_R             == USB_STATUS.4      ; FIFO 2 is ready for an IN
  EP1_R             == USB_STATUS.5      ; FIFO 1 is ready for an IN
  EP0_R             == USB_STATUS.6      ; FIFO 0 is ready for an IN
  EP0_W             == USB_STATUS.7      ; FIFO 0 holds a SETUP or OUT data, or is locked

FIFO_ADDRESS        == 0x0D              ; 0-2 select a FIFO's data, 0x10-0x12 its count and pointer
RD                  == 0x0D

FIFO_DATA           == 0x0E              ; What RD selects
RE                  == 0x0E

INT_FLAGS           == 0x0F              ; Interrupt flags; firmware can only clear them
RF                  == 0x0F
  TCC_IF            == INT_FLAGS.0       ; TCC passed from FF to 00
  EP0_IF            == INT_FLAGS.1       ; a SETUP for firmware arrived
  SUSPEND_IF        == INT_FLAGS.2       ; the bus was idle for 3 ms
  RESET_IF          == INT_FLAGS.3       ; the host reset the bus
  PORT7_IF          == INT_FLAGS.4       ; an input differs from the last read of port 7
  SE1_IF            == INT_FLAGS.5       ; a pulse on P92 passed its threshold
  SE2_IF            == INT_FLAGS.6       ; a pulse on P93 passed its threshold
  RESUME_IF         == INT_FLAGS.7       ; the host ended suspend in dual clock mode

; Extra registers, at these addresses while bit EXTRA of MODE_CONTROL is 1.

ADC_CONTROL         == 0x0A              ; ADC channel and start
ERA                 == 0x0A
  ADC_CHANNEL       == 0                 ; bits 4-0: 0-7 are P50-P57, 8-15 P80-P87, 16-23 P60-P67
  ADC_START         == ADC_CONTROL.7     ; set to start; clears when the result is ready

ADC_LOW             == 0x0B              ; ADC result, bits 1-0 in bits 7-6
ERB                 == 0x0B

ADC_HIGH            == 0x0C              ; ADC result, bits 9-2
ERC                 == 0x0C

ADC_CLOCK           == 0x0D              ; ADC clock
ERD                 == 0x0D
  ADC_RATE          == 0                 ; bits 1-0: 256, 128, 64 or 32 kHz

PWM_CONTROL         == 0x0E              ; PWM
ERE                 == 0x0E
  PWM_PRESCALER     == 0                 ; bits 2-0: a tick is 3 x 2^n periods of Fosc
  PWM1_ON           == PWM_CONTROL.6     ; P92 follows the duty in R10
  PWM2_ON           == PWM_CONTROL.7     ; P93 follows the duty in R11

; Control registers, for IOR and IOW. Their fields are plain bit numbers.

CONT                == 0x02              ; Prescalers
  WDT_PRESCALER     == 0                 ; bits 2-0: the watchdog period is the start-up time x 2^n
  TCC_PRESCALER     == 3                 ; bits 5-3: TCC counts every 2^(n+1) cycles
  INT_ON            == 6                 ; interrupts are on; read only
  LED_P76_P77       == 7                 ; LED sinks on P76 and P77

DIRECTION5          == 0x05              ; Port 5 direction: 1 is input
IOC5                == 0x05

DIRECTION6          == 0x06              ; Port 6 direction: 1 is input
IOC6                == 0x06

DIRECTION7          == 0x07              ; Port 7 direction: 1 is input
IOC7                == 0x07

DIRECTION8          == 0x08              ; Port 8 direction: 1 is input
IOC8                == 0x08

DIRECTION9          == 0x09              ; Port 9 direction: 1 is input
IOC9                == 0x09

MODE_CONTROL        == 0x0A              ; Operating mode
IOCA                == 0x0A
  IO_MODE           == 0                 ; bits 1-0: 0 detect, 1 USB, 2 PS/2, 3 USB test
  PATTERN_ON        == 2                 ; pattern detection
  EXTRA             == 3                 ; addresses 0x0A-0x0E reach ERA-ERE
  REMOTE_WAKEUP     == 4                 ; the host allows remote wake-up; read only
  NO_PULLUP_P76_P77 == 5                 ; 0 pulls P76 and P77 up in USB mode
  SLOW_CLOCK        == 6                 ; bits 7-6: 500 Hz, 4 kHz, 32 kHz or 256 kHz

WAKE9               == 0x0B              ; 0 lets that pin of port 9 wake the chip
IOCB                == 0x0B

LED9                == 0x0C              ; 1 turns on the LED sink of that pin of port 9
IOCC                == 0x0C

PULLUP9             == 0x0D              ; 0 turns on the pull-up of that pin of port 9
IOCD                == 0x0D

POWER_CONTROL       == 0x0E              ; Power, watchdog and pull-ups
IOCE                == 0x0E
  NO_PULLUP5        == 0                 ; 0 pulls port 5 up
  NO_PULLUP6        == 1                 ; 0 pulls port 6 up
  NO_PULLUP8        == 2                 ; 0 pulls port 8 up
  DEVICE_RESUME     == 3                 ; signal resume to a suspended host
  RUN               == 4                 ; 0 powers down
  WDT_ON            == 5                 ; the watchdog runs
  NO_PIN_WAKE       == 6                 ; 0 lets a pin change wake the chip
  NO_DUAL_CLOCK     == 7                 ; 0 runs from the slow clock

INT_MASK            == 0x0F              ; Interrupt masks: 1 enables
IOCF                == 0x0F
  TCC_IE            == 0                 ; interrupt when TCC passed from FF to 00
  EP0_IE            == 1                 ; interrupt when a SETUP for firmware arrived
  SUSPEND_IE        == 2                 ; interrupt when the bus was idle for 3 ms
  RESET_IE          == 3                 ; interrupt when the host reset the bus
  PORT7_IE          == 4                 ; interrupt when an input differs from the last read of port 7
  SE1_IE            == 5                 ; interrupt when a pulse on P92 passed its threshold
  SE2_IE            == 6                 ; interrupt when a pulse on P93 passed its threshold
  RESUME_IE         == 7                 ; interrupt when the host ended suspend in dual clock mode

; Pins.

P50                 == PORT5.0
P51                 == PORT5.1
P52                 == PORT5.2
P53                 == PORT5.3
P54                 == PORT5.4
P55                 == PORT5.5
P56                 == PORT5.6
P57                 == PORT5.7
P60                 == PORT6.0
P61                 == PORT6.1
P62                 == PORT6.2
P63                 == PORT6.3
P64                 == PORT6.4
P65                 == PORT6.5
P66                 == PORT6.6
P67                 == PORT6.7
P70                 == PORT7.0
P71                 == PORT7.1
P72                 == PORT7.2
P74                 == PORT7.4
P75                 == PORT7.5
P76                 == PORT7.6
P77                 == PORT7.7
P80                 == PORT8.0
P81                 == PORT8.1
P82                 == PORT8.2
P83                 == PORT8.3
P84                 == PORT8.4
P85                 == PORT8.5
P86                 == PORT8.6
P87                 == PORT8.7
P90                 == PORT9.0
P91                 == PORT9.1
P92                 == PORT9.2
P93                 == PORT9.3
P94                 == PORT9.4
P95                 == PORT9.5
P96                 == PORT9.6

; Macros. Each has a fixed size and keeps A and the flags. None may follow a skip.

; Selects ROM page n for JMP, CALL and writes to PCL. 3 words.
PAGE MACRO n
    IF (n < 0) || (n > 5)
        ERROR "PAGE takes 0 to 5"
    ENDIF
        DW 0x0943 + 0x200 * ((n >> 0) & 1)  ; BC or BS PS0
        DW 0x0983 + 0x200 * ((n >> 1) & 1)  ; BC or BS PS1
        DW 0x09C3 + 0x200 * ((n >> 2) & 1)  ; BC or BS PS2
ENDM

; Selects RAM bank n for addresses 0x20-0x3F. 2 words.
BANK MACRO n
    IF (n < 0) || (n > 3)
        ERROR "BANK takes 0 to 3"
    ENDIF
        DW 0x0984 + 0x200 * ((n >> 0) & 1)  ; BC or BS BK0
        DW 0x09C4 + 0x200 * ((n >> 1) & 1)  ; BC or BS BK1
ENDM

; Jumps to a label in any page. 4 words.
FJMP MACRO target
        PAGE target >> 10
        JMP target
ENDM

; Calls a label in any page, then selects the caller's page again. 7 words.
FCALL MACRO target
        PAGE target >> 10
        CALL target
        PAGE $back >> 10
$back:
ENDM

ENDIF
