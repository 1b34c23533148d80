; USB suspend. A suspended device may draw 500 uA, so the chip powers down until the host or a key ends that.
;
; The firmware defines
;   USB_REMOTE_WAKEUP   1 if it can wake the host
; and provides
;   before_sleep        turns off whatever draws current
;   after_sleep         turns it on again
;   read_wake_pins      only for remote wake-up: reads ports 6 and 9, and clears Z if the host should wake

; To be called when SUSPENDED is set. Returns when the bus is active again.
usb_suspend:
        DISI
        CALL    before_sleep
        CLEAR_CONTROL POWER_CONTROL,@1 << WDT_ON
        IF USB_REMOTE_WAKEUP
        IOR     MODE_CONTROL
        AND     A,@1 << REMOTE_WAKEUP
        JBC     Z
        JMP     suspend_sleep
        CLEAR_CONTROL POWER_CONTROL,@1 << NO_PIN_WAKE
        MOV     A,PORT7                 ; the chip wakes when a pin differs from the last read of its port
        CALL    read_wake_pins
        ENDIF
suspend_sleep:
        SLEP
        NOP
        IF USB_REMOTE_WAKEUP
        JBS     SUSPENDED
        JMP     suspend_over
        MOV     A,PORT7
        CALL    read_wake_pins
        JBC     Z
        JMP     suspend_sleep           ; it was only a key going up

        ; The controller signals resume only while the chip runs on its slow clock.
        IOR     POWER_CONTROL
        AND     A,@~(1 << NO_DUAL_CLOCK)
        OR      A,@1 << DEVICE_RESUME
        IOW     POWER_CONTROL
suspend_signalling:
        JBC     SUSPENDED
        JMP     suspend_signalling
        ENDIF
suspend_over:
        IOR     POWER_CONTROL
        AND     A,@~(1 << DEVICE_RESUME)
        OR      A,@(1 << NO_DUAL_CLOCK) | (1 << NO_PIN_WAKE) | (1 << WDT_ON)
        IOW     POWER_CONTROL
        CALL    after_sleep
        ENI
        RET
