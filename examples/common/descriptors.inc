; Macros that spell USB and HID descriptors as RETL tables.

BYTES MACRO first,second
        RETL    @first
        RETL    @second
        ENDM

WORD MACRO value
        BYTES   value & 0xFF,value >> 8
        ENDM

; Descriptor types
TYPE_DEVICE         == 0x01
TYPE_CONFIGURATION  == 0x02
TYPE_STRING         == 0x03
TYPE_INTERFACE      == 0x04
TYPE_ENDPOINT       == 0x05
TYPE_HID            == 0x21
TYPE_REPORT         == 0x22

; Vendor 0x1209 is pid.codes, whose products 0x0001 to 0x0010 are for private tests. A product needs its own id.
DEVICE_DESCRIPTOR MACRO vendor,product
        BYTES   18,TYPE_DEVICE
        WORD    0x0110                  ; USB 1.1
        BYTES   0,0                     ; each interface has its own class and subclass,
        BYTES   0,8                     ; and protocol; endpoint 0 takes 8 bytes
        WORD    vendor
        WORD    product
        WORD    0x0100                  ; release 1.00
        BYTES   1,2                     ; the strings for manufacturer and product
        BYTES   0,1                     ; no serial number; one configuration
        ENDM

CONFIGURATION_DESCRIPTOR MACRO total_length,interfaces
        BYTES   9,TYPE_CONFIGURATION
        WORD    total_length
        BYTES   interfaces,1            ; configuration 1, the only one that the chip accepts
        BYTES   0,0x80 | (USB_REMOTE_WAKEUP << 5)
        RETL    @100 / 2                ; 100 mA
        ENDM

; Boot protocols
NO_BOOT             == 0
BOOT_KEYBOARD       == 1
BOOT_MOUSE          == 2

HID_INTERFACE MACRO number,endpoints,boot
        BYTES   9,TYPE_INTERFACE
        BYTES   number,0
        BYTES   endpoints,3             ; the HID class
        BYTES   boot != NO_BOOT,boot
        RETL    @0                      ; no string
        ENDM

HID_DESCRIPTOR_BYTES == 9

HID_DESCRIPTOR MACRO report_length
        BYTES   HID_DESCRIPTOR_BYTES,TYPE_HID
        WORD    0x0111                  ; HID 1.11
        BYTES   0,1                     ; no country; one class descriptor:
        RETL    @TYPE_REPORT
        WORD    report_length
        ENDM

ENDPOINT_IN         == 0x80

INTERRUPT_ENDPOINT MACRO address,packet_bytes
        BYTES   7,TYPE_ENDPOINT
        BYTES   address,3
        WORD    packet_bytes
        RETL    @10                     ; every 10 ms, the fastest that low speed allows
        ENDM

; Starts a string that ends at the label. Its characters are UTF-16.
STRING_UNTIL MACRO last
$first:
        BYTES   last - $first,TYPE_STRING
        ENDM

TEXT MACRO c1,c2
        WORD    c1
        WORD    c2
        ENDM

TEXT MACRO c1,c2,c3,c4
        TEXT    c1,c2
        TEXT    c3,c4
        ENDM

; Strings 0 and 1.
COMMON_STRINGS MACRO
languages:
        STRING_UNTIL languages_end
        WORD    0x0409                  ; US English
languages_end:
manufacturer:
        STRING_UNTIL manufacturer_end
        TEXT    'e','m','7','8'
manufacturer_end:
        ENDM

; Items of a report descriptor.
USAGE_PAGE MACRO page
        BYTES   0x05,page
        ENDM

USAGE MACRO id
        BYTES   0x09,id
        ENDM

USAGES MACRO lowest,highest
        BYTES   0x19,lowest
        BYTES   0x29,highest
        ENDM

VALUES MACRO lowest,highest
        BYTES   0x15,lowest
        IF highest < 128
        BYTES   0x25,highest
        ELSE
        RETL    @0x26                   ; one byte would be read as negative
        WORD    highest
        ENDIF
        ENDM

FIELDS MACRO how_many,bits_each
        BYTES   0x95,how_many
        BYTES   0x75,bits_each
        ENDM

ARRAY               == 0x00
PADDING             == 0x01
ABSOLUTE            == 0x02
RELATIVE            == 0x06

INPUT MACRO kind
        BYTES   0x81,kind
        ENDM

OUTPUT MACRO kind
        BYTES   0x91,kind
        ENDM

PHYSICAL            == 0
APPLICATION         == 1

COLLECTION MACRO kind
        BYTES   0xA1,kind
        ENDM

END_COLLECTION MACRO
        RETL    @0xC0
        ENDM

; Usage pages
PAGE_DESKTOP        == 0x01
PAGE_KEYBOARD       == 0x07
PAGE_LED            == 0x08
PAGE_BUTTON         == 0x09
PAGE_CONSUMER       == 0x0C
