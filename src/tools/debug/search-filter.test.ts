import { describe, expect, it } from 'vitest';
import { Bench, ticks } from '../../../test/support/board.js';
import { complete } from '../../base/task.js';
import type { EngineName } from '../../sim/engine.js';
import type { Trigger } from './breakpoint.js';
import { Recording } from './recording.js';
import { DebugSession } from './session.js';

/** It waits for P50 to fall, does something once, and is then busy with the bytes and bits around 0x14 and 0x21. */
const source = (once: string) => `
  CLR 0x14 | CLR 0x15 | CLR 0x21 | BS RSR,6 | CLR 0x21 | CLR RSR
  JBC P50 | JMP $ - 1 | JMP once
  busy: MOV A,@0x61 | MOV RSR,A | INC INDIRECT | INC 0x21 | CLR RSR | BS 0x14,7 | BC 0x14,7 | MOV 0x21,0x21
  wait: DJZ 0x15 | JMP wait | JMP busy
  ORG 0x100 | once: ${once} | JMP busy`;
const PRESSED = ticks('1.3s');
const END = ticks('6s');

function recorded(once: string, engine: EngineName = 'compiled', budget?: number) {
  const parts = [{ type: 'pulses', pin: 'P50', start: 'high', durations: ['1.3s'] }];
  const bench = new Bench(source(once), { parts, engine });
  const session = new DebugSession(bench, new Recording(0, bench.save(), budget));
  complete(session.goTo(END));
  let restores = 0;
  bench.circuit.store.restored.listen(() => restores++);
  return { session, bench, restores: () => restores };
}

const data = (location: number, mask = 0xff, more = {}): Trigger => ({
  kind: 'data',
  target: { location, mask },
  access: 'write',
  ...more,
});

describe('a search of the past replays only where there may be a hit', () => {
  it.each<[string, string, Trigger]>([
    ['an address', 'NOP | NOP', { kind: 'code', addresses: [0x101] }],
    [
      'an entry of a table',
      'CLRA | CALL $ + 2 | JMP busy | TBL | RETL @1',
      { kind: 'code', addresses: [0x104] },
    ],
    ['a bit beside a busy one', 'BC 0x14,0', data(0x14, 1)],
    ['a change of it', 'BS 0x14,0', data(0x14, 1, { writes: 'change' })],
    ['a byte that is busy in another bank, and tested', 'CLR 0x21', data(0x21)],
    ['a write through R0', 'MOV A,@0x21 | MOV RSR,A | CLR INDIRECT', data(0x21)],
  ])('for %s', (_, once, trigger) => {
    const { session, bench, restores } = recorded(once);
    session.addBreakpoint(trigger, '');
    expect(complete(session.resumeBack()).reason).toBe('breakpoint');
    expect(bench.now - PRESSED).toBeGreaterThanOrEqual(0);
    expect(bench.now - PRESSED).toBeLessThan(ticks('10us'));
    // The stretch with the hit, in ever larger pieces, and the way to the hit. The history has 15 stretches.
    expect(restores()).toBeLessThanOrEqual(5);
  });
});

describe('and misses nothing', () => {
  it.each<[string, string, Trigger, EngineName?]>([
    ['of a read', 'MOV A,0x16', data(0x16, 0xff, { access: 'read' })],
    ['of a register', 'CLR PORT6', data(6)],
    ['of a register through R0', 'MOV A,@6 | MOV RSR,A | CLR INDIRECT', data(6)],
    ['of a test for zero', 'MOV 0x16,0x16', data(0x16, 0xff, { writes: 'all' })],
    ['with the interpreter', 'CLR 0x21', data(0x21), 'interpreter'],
  ])('%s', (_, once, trigger, engine) => {
    const { session, bench } = recorded(once, engine);
    session.addBreakpoint(trigger, '');
    complete(session.resumeBack());
    expect(Math.floor(bench.now / ticks('1ms'))).toBe(1300);
  });

  it('of a history that has thinned out', () => {
    const { session, bench } = recorded('CLR 0x21', 'compiled', 16_000);
    const { recording } = session.player;
    // The hit was in the fourth stretch, which is now part of an earlier one.
    expect(recording.checkpointBefore(PRESSED)).toMatchObject({ footprints: [expect.anything()] });
    expect(recording.checkpointBefore(PRESSED).time).toBeLessThan(ticks('1.2s'));
    session.addBreakpoint(data(0x21), '');
    complete(session.resumeBack());
    expect(Math.floor(bench.now / ticks('1ms'))).toBe(1300);
  });

  it('of a write by a peripheral', () => {
    const { session } = recorded('CLR EE_CONTROL');
    const hit = complete(session.lastWrite({ location: 0x2c + 3 * 32, mask: 0xff }));
    expect(hit?.message).toContain('EEPROM');
  });

  it('of a power-on reset that no input causes at that moment', () => {
    const bench = new Bench('JMP $');
    const timer = bench.circuit.scheduler.timer('dip', () =>
      [0, 5].forEach((volts) => bench.circuit.setSupply(volts)),
    );
    timer.at(PRESSED);
    const session = new DebugSession(bench);
    complete(session.goTo(END));
    expect(complete(session.lastWrite({ location: 0x16, mask: 0xff }))?.time).toBe(PRESSED);
  });

  it.each(['2s', '2.1s'])(
    'of a write by the debugger at %s, or of the other future that it begins',
    (time) => {
      const { session } = recorded('NOP');
      complete(session.goTo(ticks(time)));
      session.change({ location: 0x16, value: 1 });
      complete(session.goTo(END));
      expect(complete(session.lastWrite({ location: 0x16, mask: 0xff }))?.time).toBe(ticks(time));
    },
  );
});
