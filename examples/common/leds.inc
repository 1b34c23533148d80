; The three lock LEDs, lit by a low level on P70-P72.

leds            == 0x19                 ; as in the output report: Num, Caps and Scroll Lock from bit 0
LED_PINS        == 0x07

leds_start:
        CALL    show_leds
        MOV     A,@~LED_PINS
        IOW     DIRECTION7
        RET

; The whole port is written: BS or BC would copy the levels of P74 and P75 into their latches, which PS/2 needs at 0.
show_leds:
        COMA    leds
        AND     A,@LED_PINS
        MOV     PORT7,A
        RET

darken_leds:
        LOAD    PORT7,@LED_PINS
        RET
