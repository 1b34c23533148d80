; The chip has no EEPROM, so the address outlasts a change of battery in word 0 of a 93C46 on the radio's bus.

EEPROM_READ     == 0x80
EEPROM_WRITE    == 0x40
EEPROM_UNLOCK   == 0x30
EEPROM_LOCK     == 0x00

load_address:
        MOV     A,@EEPROM_READ
        CALL    eeprom_begin
        CALL    spi_transfer
        MOV     address,A
        CALL    spi_transfer
        MOV     address + 1,A
        BC      eeprom_select
        RET

save_address:
        MOV     A,@EEPROM_UNLOCK
        CALL    eeprom_begin
        MOV     A,@EEPROM_WRITE
        CALL    eeprom_begin
        MOV     A,address
        CALL    spi_transfer
        MOV     A,address + 1
        CALL    spi_transfer
        BC      eeprom_select
        NOP
        BS      eeprom_select
        NOP
eeprom_busy:
        JBS     spi_miso
        JMP     eeprom_busy
        MOV     A,@EEPROM_LOCK          ; so that a fading battery cannot spoil it
        CALL    eeprom_begin
        BC      eeprom_select
        RET

; Ends any command, and begins the one in A. The EEPROM ignores the zeros before its start bit.
eeprom_begin:
        BC      eeprom_select
        MOV     temp,A
        BS      eeprom_select
        MOV     A,@1
        CALL    spi_transfer
        MOV     A,temp
        JMP     spi_transfer
