import type { FindingCode } from '../../analysis/check/finding.js';
import type { Board } from '../../board/board.js';
import type { LoggedWarning } from '../../sim/circuit/warning-log.js';
import { type WarningCode, WARNINGS } from '../../sim/warnings.js';
import type { FindingLog } from './finding-log.js';

/** The warnings that are findings under another code than `run-warning`, with how to mend them. */
const OWN_FINDINGS: Partial<Record<WarningCode, [code: FindingCode, hint: string]>> = {
  'usb-fifo-overrun': [
    'usb-fifo-overrun',
    'zero the count and the pointer before each packet, and move 8 bytes at most',
  ],
  'usb-fifo-busy': ['usb-fifo-busy', 'set EP0_W to lock the FIFO, then wait for EP0_BUSY to clear'],
  'usb-wakeup-not-allowed': ['usb-wakeup-not-allowed', 'set DEVICE_RESUME only while REMOTE_WAKEUP reads 1'],
  'ps2-timing': [
    'ps2-line',
    'keep the clock low and high for 30 to 50 µs each, and change the data in the middle of a high phase',
  ],
  'ps2-frame': ['ps2-line', 'send a 0, eight data bits from the lowest, odd parity and a 1'],
  'ps2-protocol': ['ps2-command', 'with a ps2-host on the board, em78 run --log ps2 shows the traffic'],
  'ps2-no-answer': ['ps2-command', 'answer each command and each argument with 0xFA within 20 ms'],
};
/** What the static analysis calls the same fault. */
const STATIC_CODES: Partial<Record<WarningCode, FindingCode>> = { 'table-overflow': 'table-crosses-block' };

/** Makes findings of all boards' warnings so far and of those to come, until the result is called. */
export function watchWarnings({ boards }: Board, findings: FindingLog, takesEarlier = true): () => void {
  const stops = boards.map((board) =>
    watchBoard(board, board.prefix ? findings.ofPeer(board) : findings, takesEarlier),
  );
  return () => stops.forEach((stop) => stop());
}

function watchBoard(board: Board, findings: FindingLog, takesEarlier: boolean): () => void {
  const take = ({ message, pc: address, ...warning }: LoggedWarning): void => {
    // The checks switch peers off, which may cut a byte or a transfer short.
    if (board.prefix && board.circuit.supplyVolts === 0) return;
    const code = warning.code as WarningCode;
    const own = OWN_FINDINGS[code];
    const topic = code.startsWith('ps2-') ? code : `${code} ${address}`;
    if (own)
      return findings.report({ code: own[0], severity: 'warning', message, hint: own[1], address }, topic);
    // The suite says better what the main board's USB host warns of, and on a bare board every input floats.
    if ((code.startsWith('usb-') && !board.prefix) || (code === 'floating-input' && isBare(board))) return;
    if (findings.isKnown(STATIC_CODES[code] ?? code, address)) return;
    findings.report(
      {
        code: 'run-warning',
        severity: 'warning',
        message: `${message} (${code})`,
        hint: WARNINGS[code],
        address,
      },
      topic,
    );
  };
  if (takesEarlier) board.circuit.warnings.entries.forEach(take);
  return board.circuit.warnings.raised.listen(take);
}

export function isBare({ config }: Board): boolean {
  return config.parts.every(({ kind }) => ['usb-host', 'ps2-host', 'supply'].includes(kind.type));
}
