import { MILLISECOND, SECOND } from '../../circuit/time.js';
import type { Transfer } from '../../parts/usb-host/transfer.js';
import { blankReport, reportBytes } from '../../usb/report.js';
import { DescriptorType, getDescriptor, Hid, hidRequest, ReportType } from '../../usb/request.js';
import type { Answer, Probe } from './probe.js';

const LONG_AFTER = 10 * SECOND;
/** Lets firmware get ready for the next packet, so that only the interruption itself is tested. */
const PAUSE = 20 * MILLISECOND;

/** A computer that restarts keeps its ports powered, so the device is reset and enumerated again at any time. */
export function checkResets(probe: Probe): void {
  const accuse = (when: string, failure: string, hint: string): void =>
    probe.verdicts.accuse({
      code: 'usb-reenumeration',
      message: `after a bus reset ${when}, ${failure}`,
      hint,
      address: probe.lastAnswerAddress,
    });
  probe.rewind();
  const soon = enumerateAgain(probe);
  if (soon)
    accuse(
      'just after enumeration',
      soon,
      'on RESET_IF, return to the state in which the firmware waits for its first request',
    );
  else {
    probe.rewind();
    probe.board.runFor(LONG_AFTER);
    const late = enumerateAgain(probe);
    if (late)
      accuse(
        'ten seconds after enumeration',
        late,
        'serve endpoint 0 for as long as the device is plugged in',
      );
  }
  checkInterruptions(probe, soon === undefined);
}

/** Gives what went wrong, if anything did. */
function enumerateAgain(probe: Probe): string | undefined {
  const { host, descriptors } = probe;
  host.enumerateAgain();
  const failure = probe.awaitEnumeration();
  const parts = ['device', 'configuration', 'reports'] as const;
  const changed = parts.some(
    (part) => JSON.stringify(host.descriptors[part]) !== JSON.stringify(descriptors[part]),
  );
  return failure ?? (changed ? 'the descriptors came out differently' : undefined);
}

/** After USB 1.1 section 5.5.5: a SETUP ends the transfer before it, and so does a reset. */
function checkInterruptions(probe: Probe, survivesReset: boolean): void {
  const accuse = (dropped: Answer, by: string, failure: string, hint: string): void => {
    const message = `when ${by} comes in the ${dropped.stage} stage of ${dropped.name}, ${failure}`;
    probe.verdicts.accuse(
      { code: 'usb-interrupted-transfer', message, hint, address: probe.lastAnswerAddress },
      hint,
    );
  };
  for (const begin of beginnings(probe)) {
    const interrupt = (): Answer => {
      probe.rewind();
      const dropped = begin();
      probe.board.runFor(PAUSE);
      return dropped;
    };
    const dropped = interrupt();
    if (dropped.status !== 'aborted') continue;
    const next = probe.misbehaviour();
    if (next) {
      const hint =
        'a SETUP clears EP0_R too, so wherever the firmware waits for the host, look at EP0_IF and start afresh';
      accuse(dropped, 'a new request', `${next.name} fails: ${next.outcome}`, hint);
    }
    const failure = survivesReset && interrupt() && enumerateAgain(probe);
    if (failure)
      accuse(
        dropped,
        'a bus reset',
        failure,
        'wherever the firmware waits for the host, look at RESET_IF and drop the transfer',
      );
  }
}

/** Transfers that the host gives up: a read after its first packet, and a write before its data. */
function beginnings(probe: Probe): (() => Answer)[] {
  const request = getDescriptor(DescriptorType.configuration, 0, probe.descriptors.configuration.length);
  const writes = probe.interfaces.flatMap(({ number, report }) =>
    report.reports
      .filter(({ kind }) => kind === 'output')
      .slice(0, 1)
      .map((layout) => ({
        request: hidRequest(
          Hid.SET_REPORT,
          (ReportType.output << 8) | layout.id,
          number,
          reportBytes(layout),
        ),
        data: blankReport(layout),
      })),
  );
  return [
    () => probe.transfer({ request }, ({ data }: Transfer) => data.length > 0),
    ...writes
      .filter(({ request: write, data }) => probe.askAfresh(write, data).status === 'ok')
      .map((order) => () => probe.transfer(order, ({ stage }) => stage === 'data')),
  ];
}
