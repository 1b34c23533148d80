import { printable } from '../../base/format.js';
import { bytesToHex, hexToBytes } from '../../base/hex.js';
import { formatDuration } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { describeFirmware } from '../../board/describe.js';
import { type ReceiveLog, warningsOf } from '../../board/run-result.js';
import type { Desktop } from '../../parts/keyboard/desktop.js';
import type { UsbHost } from '../../parts/usb-host/usb-host.js';
import { usageName } from '../../protocols/hid/usages.js';
import { parseDevice, parseString, usbId } from '../../protocols/usb/descriptors.js';
import type { PowerMode } from '../../sim/peripherals/power.js';
import { describeReport } from '../../tools/trace/host-log.js';

export const SHOWN_RECEIVED = 4;

const MODE_NAMES: Record<PowerMode, string> = {
  normal: 'normal',
  dualClock: 'dual clock',
  idle: 'idle',
  powerDown: 'power-down',
  off: 'off',
};

type Row = [title: string, ...lines: string[]];

const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export function summarise(board: Board, received: ReceiveLog): string[] {
  const warnings = warningsOf(board).map(({ code }) => code);
  const rows: Row[] = [
    ...boardRows(board, received),
    ...[...received.peers].flatMap(([peer, log]): Row[] => [
      ['', ''],
      ['Peer', peer.name],
      ...boardRows(peer, log),
    ]),
    ...(received.peers.size > 0 ? [['', ''] as Row] : []),
    ['Warnings', warnings.length === 0 ? 'none' : `${warnings.length}: ${[...new Set(warnings)].join(', ')}`],
  ];
  return rows.flatMap(([title, ...lines]) =>
    lines.map((line, index) => printable(title && (index === 0 ? title : '').padEnd(10) + line)),
  );
}

function boardRows(board: Board, received: ReceiveLog): Row[] {
  const { usbHost, ps2Host, chip } = board;
  const { cycles, instructions } = chip.cpu.clock;
  const lit = [...board.parts].filter(([, part]) => part.readings?.lit?.()).map(([name]) => name);
  return [
    ['Ran', `${formatDuration(board.now)}: ${grouped(cycles)} cycles, ${grouped(instructions)} instructions`],
    ['Firmware', describeFirmware(board.firmware, chip)],
    ['Power', describePower(board)],
    ...(usbHost ? [...usbRows(usbHost, received), ...desktopRows(usbHost.hid.desktop)] : []),
    ...(ps2Host ? [ps2Row(received), ...desktopRows(ps2Host.desktop)] : []),
    ['Lit', ...(lit.length > 0 ? [lit.join(', ')] : [])],
  ];
}

function describePower({ chip: { power } }: Board): string {
  const times = power.timeInModes();
  const modes = (Object.keys(MODE_NAMES) as PowerMode[]).filter(
    (mode) => (times[mode] ?? 0) > 0 || mode === power.mode,
  );
  const microamps = power.meanMicroamps(times);
  const current = microamps < 1000 ? `${Math.ceil(microamps)} µA` : `${Math.ceil(microamps / 10) / 100} mA`;
  return `${modes.map((mode) => `${MODE_NAMES[mode]} ${formatDuration(times[mode] ?? 0)}`).join(', ')}; mean current ${power.spec.microamps.areTypical ? 'about' : 'at most'} ${current}`;
}

function usbRows(host: UsbHost, { reports, count }: ReceiveLog): Row[] {
  const { strings } = host.descriptors;
  const device = parseDevice(host.descriptors.device).value;
  const text = (index: number): string | undefined =>
    index === 0 || String(strings[index]) === String(strings[0])
      ? undefined
      : parseString(strings[index] ?? []).value;
  const names = [text(device?.productString ?? 0), text(device?.manufacturerString ?? 0)].filter(Boolean);
  const identity = device
    ? [[usbId(device), names.map((name) => JSON.stringify(name)).join(' by ')].join(' ').trim()]
    : [];
  const interfaces = host.hid.interfaces.map(({ number, report, reportLength, input }) => {
    const polled = input ? `, polled on endpoint ${input.address & 15} every ${input.interval} ms` : '';
    const kinds = [...new Set(report.applications.map(usageName))].join(', ');
    const layout = host.profile === 'bios' ? 'boot protocol' : `${reportLength}-byte report descriptor`;
    return `interface ${number}: ${kinds}; ${layout}${polled}`;
  });
  const shown = reports.map(({ seconds, endpoint, data }) => {
    const bytes = hexToBytes(data) ?? [];
    return `${seconds.toFixed(3)} s  endpoint ${endpoint}  ${bytesToHex(bytes, ' ')}  ${describeReport(host, endpoint, bytes)}`.trimEnd();
  });
  return [
    ['USB', ...identity, ...interfaces, host.enumerator.obstacle ?? 'enumerated and configured'],
    ['Reports', count > shown.length ? `${count}, of which the last were:` : String(count), ...shown],
  ];
}

function ps2Row({ ps2Bytes, count }: ReceiveLog): Row {
  const last = bytesToHex(
    ps2Bytes.map(({ byte }) => byte),
    ' ',
  );
  return ['PS/2', `${count} bytes received${count > 0 ? `, ending in ${last}` : ''}`];
}

function desktopRows({ state: { text, controls } }: Desktop): Row[] {
  const moved = Object.entries(controls).filter(([, value]) => value !== 0);
  return [
    ['Controls', ...(moved.length > 0 ? [moved.map(([name, value]) => `${name}=${value}`).join(' ')] : [])],
    ['Text', ...(text ? text.split('\n') : [])],
  ];
}
