# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
scenarios:
  # Both ends start new, so most scenarios pair them first.
  - name: pairs at the first click, and both ends remember it
    steps:
      - wait: ready
      - expect: { led: { pairing: on }, part: { mouse.radio: { sent: 0 } } }
      - tap: mouse.left
      - expect: { led: { pairing: off }, presses: { button1: 0 } }
      - wait: 150ms # for the EEPROM
      - power: { main: off, mouse: off }
      - wait: 10ms
      - power: { main: on, mouse: on }
      - wait: ready
      - press: mouse.left
      - expect: { controls: { button1: 1 }, within: 30ms }

  - name: pairs with a new mouse only after its button
    eeprom: '12 34 5a 46'
    steps:
      - tap: mouse.pair
      - wait: ready
      - expect: { part: { radio: { address: [0x12, 0x34], received: 0 } }, for: 100ms }
      - tap: pair
      - expect: { led: { pairing: off }, within: 50ms }
      - turn: { mouse.x: 5 }
      - expect: { controls: { x: 5 } }

  - name: pairs although acknowledgements are lost and a channel is jammed
    steps:
      - do: { part: radio, action: jam, value: 5 }
      - do: { part: radio, action: lose, value: 4 }
      - tap: mouse.pair
      - wait: ready
      - turn: { mouse.x: 5 }
      - expect: { controls: { x: 5 } }

  - name: keeps its pairing if only the receiver's button is pressed
    steps:
      - tap: mouse.pair
      - wait: ready
      - tap: pair
      - do: { part: radio, action: inject, value: '81 12 34' } # not an offer
      - expect: { led: { pairing: on }, for: 7.5 s }
      - expect: { led: { pairing: off } }
      - turn: { mouse.x: 5 }
      - expect: { controls: { x: 5 } }

  - name: keeps its pairing if only the mouse's button is pressed
    steps:
      - tap: mouse.pair
      - wait: ready
      - tap: mouse.pair
      - expect: { led: { mouse.pairing: on } }
      - turn: { mouse.x: { by: 12, speed: 10 } }
      - expect: { led: { mouse.pairing: off }, controls: { x: 12 }, within: 30ms }

  - name: reports its motion, wheel and buttons
    steps:
      - tap: mouse.pair
      - wait: ready
      - turn: { mouse.x: { by: 300, speed: 3000 }, mouse.y: -40, mouse.wheel: 3 }
      - expect: { controls: { x: 300, y: -40, wheel: 3 }, within: 30ms }
      - turn: { mouse.x: -20, mouse.y: 50, mouse.wheel: -5 }
      - expect: { controls: { x: 280, y: 10, wheel: -2 }, within: 30ms }
      - press: mouse.left mouse.middle
      - expect: { report: '05 00 00 00', within: 30ms }
      - request: { setup: 'a1 01 00 01 00 00 04 00', answer: '05 00 00 00' } # GET_REPORT
      - release: mouse.left mouse.middle
      - tap: mouse.right mouse.right
      - expect: { presses: { button1: 1, button2: 2, button3: 1 }, controls: { button1: 0, button2: 0 } }

  - name: loses nothing when packets are lost or damaged
    steps:
      - tap: mouse.pair
      - wait: ready
      - do: { part: mouse.radio, action: lose, value: { chance: 0.5, seed: 1 } }
      - do: { part: mouse.radio, action: damage, value: { chance: 0.2, seed: 2 } }
      - turn: { mouse.x: 200 }
      - tap: mouse.left mouse.left
      - expect: { controls: { x: 200, button1: 0 }, presses: { button1: 2 } }

  - name: doubles nothing when acknowledgements are lost
    steps:
      - tap: mouse.pair
      - wait: ready
      - do: { part: radio, action: lose, value: { chance: 0.5, seed: 1 } }
      - turn: { mouse.x: 200 }
      - tap: mouse.left mouse.left
      - expect: { controls: { x: 200, button1: 0 }, presses: { button1: 2 } }

  - name: finds the one channel that is not jammed, and a held button stays down
    steps:
      - tap: mouse.pair
      - wait: ready
      - press: mouse.left
      - expect: { controls: { button1: 1 } }
      - do: { part: radio, action: jam, value: [5, 29, 53] }
      - turn: { mouse.x: 20 }
      - expect: { controls: { x: 20 }, part: { radio: { channel: 77 } }, within: 120ms }
      - do: { part: radio, action: jam, value: 77 }
      - do: { part: radio, action: unjam, value: 53 }
      - turn: { mouse.x: 20 }
      - expect: { controls: { x: 40 }, part: { radio: { channel: 53 } }, within: 120ms }
      - expect: { controls: { button1: 1 }, presses: { button1: 1 } }

  - name: delivers a click and the motion of a short outage
    steps:
      - tap: mouse.pair
      - wait: ready
      - do: { part: radio, action: jam, value: [5, 29, 53, 77] }
      - turn: { mouse.x: 20 }
      - tap: mouse.left
      - do: { part: radio, action: unjam }
      - expect: { controls: { x: 20, button1: 0 }, presses: { button1: 1 }, within: 50ms }

  - name: passes on each click of packets that come faster than the host polls
    eeprom: '12 34 5a 46'
    steps:
      - wait: ready
      - do: { part: radio, action: inject, value: '81 01' }
      - do: { part: radio, action: inject, value: '82 00' }
      - do: { part: radio, action: inject, value: '83 01' }
      - do: { part: radio, action: inject, value: '84 00' }
      - expect: { presses: { button1: 2 }, controls: { button1: 0 }, within: 50ms }

  - name: drops a click that is half a second late
    steps:
      - tap: mouse.pair
      - wait: ready
      - do: { part: radio, action: jam, value: [5, 29, 53, 77] }
      - tap: mouse.left
      - turn: { mouse.x: { by: 6, speed: 10 } } # keeps it awake
      - do: { part: radio, action: unjam }
      - turn: { mouse.y: 5 }
      - expect: { controls: { y: 5 }, presses: { button1: 0 } }

  - name: lets go of a held button when the link is lost, and takes it up again
    steps:
      - tap: mouse.pair
      - wait: ready
      - press: mouse.left
      - expect: { controls: { button1: 1 } }
      - expect: { controls: { button1: 1 }, for: 800ms }
      - do: { part: radio, action: jam, value: [5, 29, 53, 77] }
      - expect: { controls: { button1: 0 }, within: 220ms }
      - do: { part: radio, action: unjam }
      - expect: { controls: { button1: 1 }, within: 50ms }

  - name: falls asleep with a button held if it has no receiver
    steps:
      - tap: mouse.pair
      - wait: ready
      - press: mouse.left
      - power: off
      - expect: { power: { mouse: power-down }, within: 600ms }

  - name: loses no motion when a new battery starts its sequence numbers again
    steps:
      - tap: mouse.pair
      - wait: ready
      - power: { mouse: off }
      - do: { part: radio, action: inject, value: '81' } # the number that it will start with
      - power: { mouse: on }
      - wait: 17ms # for its reset
      - turn: { mouse.x: 50 }
      - expect: { controls: { x: 50 } }

  - name: sleeps with its radio off, and the input that wakes it arrives
    steps:
      - tap: mouse.pair
      - wait: ready
      - expect: { power: { mouse: power-down }, part: { mouse.radio: { mode: 'off' } }, within: 500ms }
      - expect: { current: { mouse: 7uA }, for: 1 s } # the chip alone; awake, it draws 1.5 mA
      - tap: mouse.right
      - expect: { presses: { button2: 1 }, within: 0ms }
      - expect: { power: { mouse: power-down }, within: 500ms }
      - turn: { mouse.y: 30 }
      - expect: { controls: { y: 30 }, within: 50ms }

  - name: turns the receiver's radio off on suspend, and reconnects after it
    steps:
      - tap: mouse.pair
      - usb: suspend
      - expect: { power: power-down, part: { radio: { mode: 'off' } }, within: 10ms }
      - expect: { current: 500uA, for: 1 s }
      - usb: resume
      - wait: ready
      - turn: { mouse.x: 5 }
      - expect: { controls: { x: 5 } }

  - name: is a boot mouse to a BIOS
    host: bios
    steps:
      - tap: mouse.pair
      - wait: ready
      - turn: { mouse.x: 5 }
      - press: mouse.left
      - expect: { controls: { x: 5, button1: 1 } }
