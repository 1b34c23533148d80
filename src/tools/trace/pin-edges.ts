import type { Board } from '../../board/board.js';
import type { Pin } from '../../isa/pins.js';
import { BIT_TICKS, type LineState, waveform } from '../../protocols/usb/waveform.js';
import type { Transmission } from '../../sim/usb-bus.js';
import { TimeOrder } from './time-order.js';
import type { Trace } from './trace.js';

/** A level may be told again although it has not changed. */
export type EdgeListener = (time: number, pin: Pin, high: boolean) => void;

interface EdgeWatch extends Trace {
  /** The bits of a packet are otherwise told only with the next edge. Nothing else may happen on the board by then. */
  tellBitsUpTo(time: number): void;
}

/** Tells every change of every pin in order of time, with the bits of USB packets laid over D+ and D−. `before` precedes each edge and packet. */
export function watchEdges(board: Board, listener: EdgeListener, before?: () => void): EdgeWatch {
  const { nets } = board.circuit;
  const [plus, minus] = board.device.usb?.lines ?? [];
  let packet = { start: 0, states: [] as LineState[], told: 0 };
  const tellBitsUpTo = (end: number): void => {
    for (; packet.told < packet.states.length; packet.told++) {
      const time = packet.start + packet.told * BIT_TICKS;
      if (time > end) return;
      const line = packet.states[packet.told];
      listener(time, plus, (line & 1) !== 0);
      listener(time, minus, (line & 2) !== 0);
    }
  };
  const watch = nets.watch(board.device.pins, (pin, high) => {
    before?.();
    tellBitsUpTo(board.now);
    // A reset or a power cut ends the packet that it meets.
    const cutsPacket = (pin === plus || pin === minus) && packet.told < packet.states.length;
    if (!cutsPacket) return listener(board.now, pin, high);
    packet.told = packet.states.length;
    for (const line of [plus, minus]) listener(board.now, line, nets.isHigh(line));
  });
  const stopListening = board.chip.usbBus?.started.listen(({ start, packet: bytes }: Transmission) => {
    before?.();
    tellBitsUpTo(board.now);
    packet = { start, states: waveform(bytes), told: 0 };
  });
  return {
    tellBitsUpTo,
    finish() {
      tellBitsUpTo(board.now);
      watch.remove();
      stopListening?.();
    },
  };
}

/** The same for all boards, each with its own listener, and in one order of time. */
export function watchAllEdges(main: Board, listeners: EdgeListener[]): Trace {
  if (main.boards.length === 1) return watchEdges(main, listeners[0]);
  const order = new TimeOrder<{ rank: number; time: number; pin: Pin; high: boolean }>(
    main,
    ({ rank, time, pin, high }) => listeners[rank](time, pin, high),
    (time) => watches.forEach((watch) => watch.tellBitsUpTo(time)),
  );
  const watches = main.boards.map((board, rank) =>
    watchEdges(
      board,
      (time, pin, high) => order.add(rank, time, { rank, time, pin, high }),
      () => order.trim(board),
    ),
  );
  return {
    finish() {
      order.finish();
      for (const watch of watches) watch.finish();
    },
  };
}
