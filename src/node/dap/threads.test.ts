import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { editing } from '../../../test/support/debug-client.js';
import { SYSTEM_FILES } from '../../../test/support/system.js';

const [MAIN, PAD] = [1, 2];

async function stoppedAtEntry(
  more: Record<string, string> = {},
  launch: (path: (name: string) => string) => object = () => ({}),
) {
  const editor = editing({ ...SYSTEM_FILES, ...more });
  await editor.open({ stopOnEntry: true, ...launch((name) => editor.path(name)) });
  await editor.until('stopped', 'configurationDone');
  const top = async (threadId: number) => (await editor.ask('stackTrace', { threadId })).stackFrames[0];
  /** As `THREAD REASON FILE:LINE`. */
  const move = async (command: string, threadId = MAIN) => {
    const stop = await editor.until('stopped', command, { threadId });
    const { source, line } = await top(stop.threadId);
    return `${stop.threadId} ${stop.reason} ${source.path.slice(editor.folder.length + 1)}:${line}`;
  };
  const scope = async (threadId: number, wanted: string) => {
    const { scopes } = await editor.ask('scopes', { frameId: (await top(threadId)).id });
    const { variablesReference } = scopes.find(({ name }: { name: string }) => name === wanted);
    return { variablesReference, ...(await editor.ask('variables', { variablesReference })) };
  };
  const value = async (expression: string, threadId: number, more?: object) =>
    (await editor.ask('evaluate', { expression, frameId: (await top(threadId)).id, ...more })).result;
  return { editor, top, move, scope, value };
}

test('each board is a thread, which stops and steps in both directions', async () => {
  const { editor, move } = await stoppedAtEntry();
  expect((await editor.ask('threads')).threads).toMatchObject([
    { id: MAIN, name: expect.stringMatching(/^main \(EM78M611E/) },
    { id: PAD, name: expect.stringMatching(/^left-pad /) },
  ]);
  await editor.breakAt('pad/main.asm', { line: 8 });
  await editor.breakAt('main.asm', { line: 5, condition: 'count == 1' });
  expect(await move('continue')).toBe('2 breakpoint pad/main.asm:8');
  expect(await move('stepIn', PAD)).toBe('2 step lib.inc:1');
  expect(await move('continue', PAD)).toBe('1 breakpoint main.asm:5');
  expect(await move('next', MAIN)).toBe('1 step main.asm:6');
  expect(await move('stepBack', MAIN)).toBe('1 breakpoint main.asm:5');
  expect(await move('reverseContinue')).toBe('2 breakpoint pad/main.asm:8');
  await expect(editor.ask('next', { threadId: 3 })).rejects.toThrow('there is no thread 3');
});

test('a shared line, a label and an exception filter are on every board that has them', async () => {
  const { editor, move } = await stoppedAtEntry();
  const [both, one] = await editor.breakAt('lib.inc', { line: 1 }, { line: 5, condition: 'level' });
  expect([both, one]).toMatchObject([
    { verified: true },
    { verified: true, message: expect.stringContaining("not on main: unknown name 'level'") },
  ]);
  expect([await move('continue'), await move('continue')]).toEqual([
    '1 breakpoint lib.inc:1',
    '2 breakpoint lib.inc:1',
  ]);
  await editor.type(`delete ${both.id} ${one.id}`);
  expect(await editor.type('breakpoints')).toBe('There are no breakpoints.');
  await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'send' }] });
  expect(await move('continue')).toBe('2 function breakpoint pad/main.asm:8');
  await editor.ask('setFunctionBreakpoints', { breakpoints: [] });
  await editor.ask('setExceptionBreakpoints', { filters: ['warning'] });
  await editor.type('set left-pad.PC = shared');
  expect(await move('continue')).toMatch(/^2 exception/);
  expect(editor.output).toMatch(/on left-pad at .*stack-underflow/);
});

test('variables, watches, memory and instructions are those of their thread', async () => {
  const { editor, top, move, scope, value } = await stoppedAtEntry();
  await editor.type('step 4');
  const { variablesReference, variables } = await scope(PAD, 'Variables');
  expect(variables[0]).toMatchObject({ name: 'count', value: '0xFF', evaluateName: 'left-pad.count' });
  expect((await scope(MAIN, 'Variables')).variables[0]).toMatchObject({ name: 'count', value: '0x01' });
  await editor.ask('setVariable', { variablesReference, name: 'level', value: 'count - 1' });
  await editor.ask('setExpression', { expression: 'count', value: '9', frameId: (await top(PAD)).id });
  const inPad = { context: 'hover', source: { path: editor.path('pad/main.asm') } };
  expect([await value('level', PAD), await value('count', MAIN), await value('count', MAIN, inPad)]).toEqual([
    '0xFE',
    '0x01',
    '0x09',
  ]);

  const { memoryReference } = variables[0];
  await editor.ask('writeMemory', { memoryReference, offset: 1, data: btoa('\x07') });
  expect(await editor.ask('readMemory', { memoryReference, count: 2 })).toMatchObject({
    address: memoryReference,
    data: btoa('\x09\x07'),
  });
  expect(await value('[0x19]', MAIN)).toMatch(/unwritten/);

  const { instructionPointerReference: instructionReference } = await top(PAD);
  const { instructions } = await editor.ask('disassemble', {
    memoryReference: instructionReference,
    instructionOffset: -7,
    instructionCount: 4,
  });
  expect(instructions).toMatchObject([
    { presentationHint: 'invalid' },
    ...['CLR count', 'CLR level', 'DEC count'].map((instruction) => ({ instruction })),
  ]);
  await editor.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference, offset: -1 }] });
  expect(await move('continue')).toBe('2 instruction breakpoint pad/main.asm:10');

  const { dataId } = await editor.ask('dataBreakpointInfo', { variablesReference, name: 'count' });
  await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId, condition: '$old == 9' }] });
  expect(await move('continue')).toBe('2 data breakpoint pad/main.asm:8');
});

test("the console's focus and the editor's thread follow each other", async () => {
  const { editor, value } = await stoppedAtEntry();
  expect(await value('where', PAD, { context: 'repl' })).toMatch(/^left-pad: /);
  const stop = await editor.until('stopped', 'evaluate', { expression: 'board main', context: 'repl' });
  expect(stop.threadId).toBe(MAIN);
});

test("a scenario's failure has both boards' history, and a restart builds the peer again", async () => {
  const steps =
    '[{ wait: 1ms }, { press: left-pad.fire }, { wait: 1ms }, { expect: { pin: { left-pad.P50: 1 }, within: 1ms } }]';
  const { editor, move } = await stoppedAtEntry(
    {
      'a.test.yaml': `scenarios: [{ name: fires, steps: ${steps} }]`,
      'pad/board.yaml': 'parts: [{ type: button, name: fire, pin: P50 }, { type: resistor, pin: P50 }]',
    },
    (path) => ({ program: path('a.test.yaml') }),
  );
  expect(await move('continue')).toMatch(/exception/);
  await editor.type('catch pin left-pad.P50');
  expect(await move('reverseContinue')).toMatch(/^2 exception/);
  expect(await editor.type('time')).toBe('1000');

  const source = editor.path('pad/main.asm');
  writeFileSync(source, readFileSync(source, 'utf8').replace('DEC', 'INC'));
  await editor.breakAt('pad/main.asm', { line: 8 });
  await editor.until('stopped', 'restart');
  expect(await move('continue')).toBe('2 breakpoint pad/main.asm:8');
  expect(await editor.type('count')).toBe('0x01');
});

test("a stop on entry does not hide a breakpoint on a peer's first instruction", async () => {
  const { editor, move } = await stoppedAtEntry();
  await editor.breakAt('pad/main.asm', { line: 5 });
  await editor.breakAt('main.asm', { line: 4 }, { line: 6 });
  expect([await move('continue'), await move('continue')]).toEqual([
    '2 breakpoint pad/main.asm:5',
    '1 breakpoint main.asm:6',
  ]);
});

test("a snapshot holds all boards, whichever is in focus, and never replaces a peer's file", async () => {
  const { editor, value } = await stoppedAtEntry();
  const file = editor.path('state.json');
  const inConsole = (expression: string) =>
    editor.until('stopped', 'evaluate', { expression, context: 'repl' });
  const state = async () => [
    await value('time', MAIN),
    await value('count', MAIN),
    await value('count', PAD),
    await value('PC', PAD),
  ];
  await inConsole('continue 1ms');
  await inConsole('board left-pad');
  await editor.type('press fire');
  await editor.type(`save ${file}`);
  const saved = await state();
  await inConsole('continue 100us');
  const later = await state();
  expect(later.slice(0, 3).filter((each, index) => each === saved[index])).toEqual([]);
  for (const name of ['pad/main.asm', 'pad/board.yaml'])
    await expect(editor.type(`save ${editor.path(name)}`)).rejects.toThrow('it is also an input');

  await editor.until('stopped', 'restart');
  await inConsole(`load ${file}`);
  expect(await state()).toEqual(saved);
  expect(await editor.type('parts left-pad.fire')).toContain('pressed=true');
  await inConsole('continue 100us');
  expect(await state()).toEqual(later);
  await editor.until('stopped', 'reverseContinue');
  expect(await state()).toEqual(saved);

  writeFileSync(editor.path('pad/main.asm'), SYSTEM_FILES['pad/main.asm'].replace('DEC', 'INC'));
  await editor.until('stopped', 'restart');
  await expect(editor.type(`load ${file}`)).rejects.toThrow("its ROM differs, for the peer 'left-pad'");
  expect(await value('time', MAIN)).toBe('0');
});
