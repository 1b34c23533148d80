; Keeps two bytes of settings in the EEPROM, with a marker and a checksum to tell them from blank or torn cells.
; Saving takes 137 ms, during which the firmware goes on with its work.

settings        == 0x1A                 ; two bytes
save_wanted     == flags.6
erasing         == flags.7

; Bank 3
eeprom_data     == 0x2C                 ; two bytes
eeprom_marker   == 0x2E
eeprom_checksum == 0x2F

EEPROM_READ     == 0
EEPROM_WRITE    == 1
EEPROM_ERASE    == 2
SETTINGS_MARKER == 0x5A

; For start-up; takes 1 ms. Sets Z if the settings are valid.
load_settings:
        LOAD    EE_CONTROL,@EEPROM_READ
load_wait:
        JBS     EE_OK
        JMP     load_wait
        BANK    3
        COPY    settings,eeprom_data
        COPY    settings + 1,eeprom_data + 1
        ADD     A,settings
        XOR     A,eeprom_checksum
        MOV     temp,A
        MOV     A,@SETTINGS_MARKER
        XOR     A,eeprom_marker
        OR      A,temp
        BANK    0
        RET

; For every tick. To save the settings, set save_wanted.
poll_eeprom:
        JBS     EE_OK
        RET
        JBC     erasing
        JMP     write_settings
        JBS     save_wanted
        RET
        BS      erasing
        LOAD    EE_CONTROL,@EEPROM_ERASE
        RET

write_settings:
        BC      erasing
        BC      save_wanted
        BANK    3
        COPY    eeprom_data,settings
        COPY    eeprom_data + 1,settings + 1
        ADD     A,settings
        MOV     eeprom_checksum,A
        LOAD    eeprom_marker,@SETTINGS_MARKER
        BANK    0
        LOAD    EE_CONTROL,@EEPROM_WRITE
        RET
