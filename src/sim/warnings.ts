/** Every run-time warning, with what it means. The codes are stable. */
export const WARNINGS = {
  'blank-rom': 'The CPU executed a blank word that the firmware did not place.',
  'undefined-opcode': 'The CPU executed a word that is no instruction.',
  'table-overflow':
    '`TBL` or `ADD R2,A` carried out of the low byte, so the jump wrapped inside its 256-word block.',
  'stack-overflow': 'A return address overwrote the oldest one, since the stack was full.',
  'stack-underflow': 'A return found the stack empty.',
  'unwritten-ram':
    'A skip, a jump, an address or a hardware register depended on RAM that firmware never wrote.',
  'watchdog-reset': 'The watchdog reset the chip while it was awake.',
  'endless-sleep': 'The chip powered down with nothing enabled that could wake it.',

  'pin-contention': 'Two strong drivers held one net at different levels.',
  'floating-input': '`JBS` or `JBC` tested an input that nothing drives or pulls.',
  'led-without-sink': 'An LED with no resistor was lit from a pin whose LED sink is off.',
  'oscillator-pin': 'The board uses a pin that the code options give to an oscillator.',
  oscillation: 'Parts kept changing a net in answer to each other without time passing.',

  'missing-peripheral': 'Firmware used the ADC or the EEPROM on a part that has neither.',
  'missing-clock':
    'Firmware chose a clock that the code options do not give, or a timer that is not set up, as a source.',
  'reserved-setting': 'Firmware used a setting that the specification reserves or does not describe.',
  'not-modelled': 'The run depended on something that em78 leaves out, such as the waveform of an LCD pin.',
  'low-supply': 'The chip ran faster than its specification allows at that supply.',
  'adc-channel':
    'A conversion was started on a channel that the ADC lacks, or on a pin that is not set to analog.',
  'adc-setup':
    'A conversion had the ADC off, its clock too fast or its reference out of range, or its settings changed meanwhile.',
  'serial-busy':
    'Firmware wrote a byte for the SPI or the UART while there was no room for it, so one was lost.',
  'eeprom-busy': 'An EEPROM command was given during another, and ignored.',
  'eeprom-not-erased': 'The EEPROM was written without being erased first.',
  'pattern-rate': 'Pattern detection was turned on with a sampling rate that is not available.',
  'pwm-pattern-conflict': 'PWM and pattern detection were both on. Pattern detection has the pins.',

  'usb-fifo-overrun': 'Firmware went past the 8 bytes of a FIFO.',
  'usb-fifo-busy': "Firmware touched endpoint 0's FIFO while a data packet was on the wire.",
  'usb-setup-ignored': 'The host gave up on a request because `EP0_W` kept the FIFO locked.',
  'usb-wakeup-not-allowed': 'Firmware signalled resume although the host had not allowed remote wake-up.',
  'usb-enumeration-failed': 'The host could not enumerate the device.',
  'usb-poll-failed':
    'An interrupt endpoint gave no handshake, or sent more or less than its descriptor says.',
  'usb-descriptor': 'The device returned a malformed descriptor.',
  'usb-interface-refused': 'The host will not drive a HID interface, so nothing comes from it.',

  'ps2-timing': "The device's clock or data timing was outside the PS/2 limits.",
  'ps2-frame': 'A byte from the device had a wrong start, parity or stop bit, or was cut short.',
  'ps2-no-answer': 'The device refused a command, or did not take, acknowledge or answer it in time.',
  'ps2-protocol':
    'The device failed its self-test, or sent an unknown ID, a stray answer or a broken mouse packet.',

  'radio-mode': 'Firmware used a mode of a radio that is not modelled.',
  'radio-use': "Firmware misused a radio's FIFO or SPI frames, or gave it lengths that it does not take.",
  'radio-format': 'A radio missed a packet for its address, which had another length, checksum or data rate.',
  'uart-frame': 'A byte to a terminal had a wrong parity or stop bit.',

  'not-typed': 'The run ended before the host was ready for the text that it was to type.',
  part: 'A part of your own raised it, through the library.',
} as const;

export type WarningCode = keyof typeof WARNINGS;
