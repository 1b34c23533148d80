import type { DebugProtocol } from '@vscode/debugprotocol';
import { inputError } from '../../base/diagnostic.js';
import { hex } from '../../base/hex.js';
import { peekLocation } from '../../sim/cpu/access.js';
import { change } from '../../tools/debug/console/acting.js';
import { memoryLocation, memorySize } from '../../tools/debug/memory.js';
import type { Arguments } from './arguments.js';
import type { Debuggee } from './debuggee.js';
import { addressIn, referenceTo } from './threads.js';

// Memory is the register file, addressed as R4 does it. Instructions are the ROM, addressed in words.

export function readMemory(
  { session }: Debuggee,
  { memoryReference, offset, count }: Arguments<'readMemory'>,
): DebugProtocol.ReadMemoryResponse['body'] {
  const { board, address } = addressIn(session, memoryReference);
  const { cpu } = board.chip;
  const first = address + offset;
  if (first < 0) return { address: referenceTo(board, first), unreadableBytes: Math.min(count, -first) };
  const length = Math.max(0, Math.min(count, memorySize(board.device) - first));
  const bytes = Array.from({ length }, (_, index) => peekLocation(cpu, memoryLocation(cpu, first + index)));
  return {
    address: referenceTo(board, first),
    data: Buffer.from(bytes).toString('base64'),
    unreadableBytes: count - length,
  };
}

export function writeMemory(
  { session, debug }: Debuggee,
  { memoryReference, offset, data, allowPartial }: Arguments<'writeMemory'>,
): DebugProtocol.WriteMemoryResponse['body'] {
  const { board, address } = addressIn(session, memoryReference);
  const first = address + offset;
  const size = memorySize(board.device);
  const bytes = [...Buffer.from(data, 'base64')];
  const fitting = first < 0 ? [] : bytes.slice(0, Math.max(0, size - first));
  if (fitting.length < bytes.length && !allowPartial)
    throw inputError(
      'bad-address',
      `there is memory only from ${referenceTo(board, 0)} to ${referenceTo(board, size - 1)}`,
    );
  const changes = fitting.map((value, index) => ({
    location: memoryLocation(board.chip.cpu, first + index),
    value,
  }));
  if (changes.length > 0) session.withFocus(board, () => change(debug, ...changes));
  return { offset, bytesWritten: changes.length };
}

/** Always as many as were asked for, and in order also outside the ROM, since VS Code searches them by address. */
export function disassemble(
  { session, debug, sources }: Debuggee,
  { memoryReference, offset, instructionOffset, instructionCount }: Arguments<'disassemble'>,
): DebugProtocol.DisassembleResponse['body'] {
  const { board, address: base } = addressIn(session, memoryReference);
  const { program } = board.chip.cpu;
  const renderer = session.withFocus(board, () => debug.renderer);
  const first = base + offset + instructionOffset;
  const locate = sources.locator();
  const instructions = Array.from(
    { length: instructionCount },
    (_, index): DebugProtocol.DisassembledInstruction => {
      const address = first + index;
      if (address < 0 || address >= program.length)
        return {
          address: referenceTo(board, address, 4),
          instruction: '??',
          presentationHint: 'invalid',
        };
      const { source, line } = locate(session.linesOf(board).statementAt(address)?.place) ?? {};
      return {
        address: referenceTo(board, address, 4),
        instructionBytes: hex(program[address].word, 4).slice(2),
        instruction: renderer.render(address),
        symbol: renderer.labels.get(address),
        location: source,
        line,
      };
    },
  );
  return { instructions };
}
