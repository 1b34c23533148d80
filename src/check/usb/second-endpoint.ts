import { hex } from '../../diagnostics/hex.js';
import { DEFAULT_OPTIONS } from '../../image/options.js';
import { configurationOf } from '../../parts/usb-host/device-model.js';
import { MAX_PAYLOAD } from '../../usb/packet.js';
import { TO_HOST } from '../../usb/request.js';
import type { Probe } from './probe.js';

/** Endpoint 2 is what the code options make it, whatever the descriptor says. */
export function checkSecondEndpoint({ board: { firmware }, descriptors, verdicts }: Probe): void {
  const { options, vendorOptions } = firmware.image;
  const endpoint = configurationOf(descriptors)
    ?.interfaces.flatMap(({ endpoints }) => endpoints)
    .find(({ address }) => (address & ~TO_HOST) === 2);
  if (!endpoint) return;
  const { address, maxPacket, offset } = endpoint;
  const accuse = (message: string, option: string): void => {
    const hint = `mend the descriptor, or set the code option with a line "; em78-option ${option}" or with --option`;
    verdicts.accuse({
      code: 'usb-descriptor',
      message,
      hint,
      address: verdicts.locate(descriptors.configuration, offset),
    });
  };

  const direction = address & TO_HOST ? 'in' : 'out';
  const listed = `the descriptor lists endpoint ${hex(address)}`;
  const mayLackOptions = !firmware.sourceMap && !vendorOptions && options.ep2 === DEFAULT_OPTIONS.ep2;
  if (direction === options.ep2) {
    if (maxPacket > options.ep2Size && maxPacket <= MAX_PAYLOAD)
      accuse(
        `${listed} with packets of ${maxPacket} bytes, but the code options allow ${options.ep2Size}`,
        `ep2-size=${maxPacket}`,
      );
  } else if (mayLackOptions)
    verdicts.doubt(
      'usb-descriptor',
      `${listed}, and the image has no code option for it; check again with --option ep2=${direction}`,
    );
  else accuse(`${listed}, but the code options have ep2=${options.ep2}`, `ep2=${direction}`);
}
