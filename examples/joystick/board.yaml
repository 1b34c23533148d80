# yaml-language-server: $schema=../../schemas/board.schema.json
version: 1
parts:
  - { type: usb-host }

  - { type: potentiometer, name: x, pin: P50 }
  - { type: potentiometer, name: y, pin: P51 }

  - { type: button, name: fire, pin: P60, bounce: 2ms }
  - { type: button, name: thumb, pin: P61, bounce: 2ms }
  - { type: button, name: top, pin: P62, bounce: 2ms }
  - { type: button, name: base, pin: P63, bounce: 2ms }
  - { type: button, name: calibrate, pin: P64, bounce: 2ms }

  # These stand in for the transistors that switch the two rumble motors.
  - { type: led, name: heavy-motor, pin: P92, active: high, color: red }
  - { type: led, name: light-motor, pin: P93, active: high, color: yellow }
