import {
  type CheckNote,
  type Finding,
  type FindingCode,
  FINDINGS,
  isSilenced,
} from '../../analysis/check/finding.js';
import { hex } from '../../base/hex.js';
import { type Firmware, placeOf } from '../../firmware/firmware.js';

/** How many further cases of one fault are listed under it. */
const CASES_SHOWN = 5;
const RETL = 0x1c00;

export interface DeviceFault {
  code: FindingCode;
  /** An error can make a host fail, hang or take wrong data. A warning breaks a rule that hosts do not enforce. */
  severity?: Finding['severity'];
  message: string;
  hint: string;
  address?: number;
}

/** What the suite has found. */
export class FindingLog {
  private readonly faults = new Map<string, DeviceFault[]>();
  private readonly undecidedNotes: CheckNote[] = [];
  private readonly peers = new Map<string, FindingLog>();

  constructor(
    private readonly firmware: Firmware,
    private readonly staticFindings: readonly Finding[] = [],
  ) {}

  /** For what is found in a peer's firmware. */
  ofPeer({ name, firmware }: { name: string; firmware: Firmware }): FindingLog {
    const log = this.peers.get(name) ?? new FindingLog(firmware);
    this.peers.set(name, log);
    return log;
  }

  /** Whether the static analysis has found a fault of this kind, or a comment has silenced it here. */
  isKnown(code: string, address: number): boolean {
    return (
      this.staticFindings.some((finding) => finding.code === code) ||
      (code in FINDINGS && isSilenced(this.firmware, { code, address }))
    );
  }

  /** Faults with the same code and `topic` have one cause, and make one finding. */
  report(fault: DeviceFault, topic = fault.message): void {
    const key = `${fault.code} ${topic}`;
    const cases = this.faults.get(key) ?? [];
    if (!cases.some(({ message }) => message === fault.message)) this.faults.set(key, [...cases, fault]);
  }

  has(code: FindingCode, severity?: Finding['severity']): boolean {
    return this.own.some(
      (finding) => finding.code === code && (severity ?? finding.severity) === finding.severity,
    );
  }

  undecided(code: string, message: string): void {
    if (!this.undecidedNotes.some((note) => note.message === message))
      this.undecidedNotes.push({ code, severity: 'note', message });
  }

  /** The address of one of these bytes, if the ROM spells them as a table. */
  locate(bytes: readonly number[], offset = 0): number | undefined {
    const { words } = this.firmware.image;
    const starts = [...words.keys()].filter((start) =>
      bytes.every((byte, index) => words[start + index] === RETL + byte),
    );
    return starts.length === 1 ? starts[0] + offset : undefined;
  }

  get findings(): Finding[] {
    // An address would be taken for one of the main firmware.
    const ofPeers = [...this.peers].flatMap(([name, log]) =>
      log.own.map(({ address, message, ...finding }) => ({
        ...finding,
        message: `on ${name}${finding.place || address === undefined ? '' : ` at ${hex(address, 4)}`}, ${message}`,
      })),
    );
    return [...this.own, ...ofPeers];
  }

  private get own(): Finding[] {
    const { firmware } = this;
    const findings = [...this.faults.values()].map(
      ([{ severity = 'error', ...first }, ...others]): Finding => {
        const notes = others.slice(0, CASES_SHOWN).map(({ message }) => ({ message: `also, ${message}` }));
        if (others.length > CASES_SHOWN) notes.push({ message: `and ${others.length - CASES_SHOWN} more` });
        return {
          ...first,
          severity,
          notes,
          place: first.address === undefined ? undefined : placeOf(firmware, first.address),
        };
      },
    );
    return findings.filter((finding) => !this.isSilenced(finding));
  }

  get notes(): CheckNote[] {
    return this.undecidedNotes.filter((note) => !this.isSilenced(note));
  }

  /** A fault of the whole device has no line of its own, so a comment that names its code counts on any line. */
  private isSilenced(result: Finding | CheckNote): boolean {
    const { firmware } = this;
    if (result.code === 'run-warning') return isSilenced(firmware, result);
    const naming = firmware.sourceMap?.lines.filter(
      ({ place, isActive }) => isActive && place.lineText?.toLowerCase().includes(result.code),
    );
    return (
      isSilenced(firmware, result) ||
      (naming ?? []).some(({ place }) => isSilenced(firmware, { code: result.code, place }))
    );
  }
}
