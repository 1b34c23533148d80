; Scans a matrix of 8 rows and 13 columns without diodes, with debouncing and ghost blocking.
;
; The rows are port 6, pulled up, since only that port can wake the chip on every pin. The columns are port 5 and
; P80-P84. Their latches stay 0 and one at a time is made an output, so two keys can never short two outputs.
;
; The firmware provides
;   key_changed         is called for each press and release, with key and key_is_down set. It may use bank 0

COLUMNS         == 13

key             == 0x1A                 ; a usage of the keyboard page
key_is_down     == flags.3
column          == 0x1B
rows            == 0x1C                 ; a set of rows of that column
row_bit         == 0x1D
position        == 0x1E                 ; 8 * column + row

; Bank 1: one byte for each column, with a bit set for each key that is down. As RSR values, bank included.
samples         == 0x40 + 0x20          ; as last seen
held_keys       == 0x40 + 0x30          ; as reported
sample          == 0x2D

; key = the usage at position.
LOOK_UP_KEY MACRO
        MOV     A,position
        READ_TABLE layout
        MOV     key,A
        ENDM

matrix_start:
        CLR     PORT5
        CLR     PORT8
        CLEAR_CONTROL POWER_CONTROL,@1 << NO_PULLUP6
        RET

; For every tick. A key counts once two scans in a row agree on it, which rides out 8 ms of bounce.
scan_matrix:
        CLR     column
scan_column:
        CALL    drive_column
        MOV     A,@10                   ; lets the pull-ups lift the rows of the column before
        CALL    delay
        POINT_AT @samples,column
        COMA    PORT6
        MOV     sample,A
        XOR     A,INDIRECT
        MOV     rows,A
        COM     rows                    ; the keys that are steady,
        COPY    INDIRECT,sample
        POINT_AT @held_keys,column
        MOV     A,sample
        XOR     A,INDIRECT
        AND     rows,A                  ; and not as reported
        JBS     Z
        CALL    report_changes
        INC     column
        JUMP_UNLESS_EQUAL column,@COLUMNS,scan_column
        BANK    0
release_columns:
        MOV     A,@0xFF
        IOW     DIRECTION5
        IOW     DIRECTION8
        RET

drive_column:
        MOV     A,column
        AND     A,@7
        READ_TABLE all_bits_but
        JBC     column,3
        JMP     drive_port8_column
        IOW     DIRECTION5
        RET
drive_port8_column:
        IOW     DIRECTION8
        MOV     A,@0xFF
        IOW     DIRECTION5
        RET

; Now any key pulls its row low.
drive_all_columns:
        CLRA
        IOW     DIRECTION5
        MOV     A,@0xE0
        IOW     DIRECTION8
        RET

report_changes:
        CALL    block_ghosts
        CALL    first_row
report_row:
        MOV     A,row_bit
        AND     A,rows
        JBS     Z
        CALL    report_key
        CALL    next_row
        JBS     C
        JMP     report_row
        RET

report_key:
        POINT_AT @held_keys,column
        MOV     A,row_bit
        XOR     INDIRECT,A
        AND     A,INDIRECT
        BC      key_is_down
        JBS     Z
        BS      key_is_down
        BANK    0
        LOOK_UP_KEY
        JMP     key_changed

; Three keys on the corners of a rectangle make the fourth look pressed, and no scan can tell which is the ghost.
; So while a column has several keys down and shares a row with another column, only its releases count.
block_ghosts:
        DECA    sample
        AND     A,sample
        JBC     Z
        RET                             ; one key at most
        CLR     count
ghost_column:
        POINT_AT @samples,count
        MOV     A,count
        XOR     A,column
        JBC     Z
        JMP     ghost_next
        MOV     A,sample
        AND     A,INDIRECT
        JBS     Z
        JMP     ghost_found
ghost_next:
        INC     count
        JUMP_UNLESS_EQUAL count,@COLUMNS,ghost_column
        RET
ghost_found:
        COMA    sample
        AND     rows,A
        RET

; These two step row_bit and position through the rows of a column. next_row sets C after the last.
first_row:
        LOAD    row_bit,@1
        SWAPA   column
        MOV     position,A
        BC      C
        RRC     position
        RET

next_row:
        INC     position
        BC      C
        RLC     row_bit
        RET
