; What the mouse and its receiver agree on.
;
; Input     While it is awake, the mouse sends a packet every 8 ms, and repeats each until the receiver's radio
;           acknowledges it. If only the acknowledgement was lost, the sequence number shows that it is a repeat.
;           The first packet after a pause is empty, so it does no harm if its number happens to be the last one.
; Channels  Neither end tells the other where it goes. The mouse tries the next channel whenever a packet fails, and
;           the receiver whenever it has heard nothing for longer than the mouse needs to try them all.
; Pairing   The mouse makes up an address and offers it on PAIRING_ADDRESS. A receiver that is pairing moves there, and
;           keeps it. The mouse keeps it once a packet to it has been acknowledged.
;
; Nothing is encrypted: whoever knows the address can listen, or send input.

; Bank 0
packet          == 0x30
PACKET_BYTES    == 5
header          == packet               ; OFFER_HEADER, or IS_INPUT and a sequence number

packet_buttons  == packet + 1
packet_x        == packet + 2           ; the motion since the packet before, from -127 to 127
packet_y        == packet + 3
packet_wheel    == packet + 4

offered_address == packet + 1           ; two bytes, the high one first

IS_INPUT        == 0x80
OFFER_HEADER    == 0x4D

PAIRING_ADDRESS == 0xE269               ; a mouse's own address is below 0x8000

; 2405, 2429, 2453 and 2477 MHz, so that a Wi-Fi channel of 20 MHz covers one at most.
FIRST_CHANNEL   == 5
CHANNEL_STEP    == 24
LAST_CHANNEL    == 77
