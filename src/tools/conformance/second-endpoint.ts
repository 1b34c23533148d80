import { hex } from '../../base/hex.js';
import { changedOptions } from '../../firmware/image/formats.js';
import { configurationOf } from '../../parts/usb-host/device-model.js';
import { MAX_PAYLOAD } from '../../protocols/usb/packet.js';
import { TO_HOST } from '../../protocols/usb/request.js';
import { complaintsAbout } from './descriptors.js';
import type { UsbTester } from './tester.js';

/** Endpoint 2 is what the code options make it, whatever the descriptor says. */
export function checkSecondEndpoint({ board: { firmware }, descriptors, findings }: UsbTester): void {
  const { options, vendorOptions } = firmware.image;
  const endpoint = configurationOf(descriptors)
    ?.interfaces.flatMap(({ endpoints }) => endpoints)
    .find(({ address }) => (address & ~TO_HOST) === 2);
  if (!endpoint) return;
  const { address, maxPacket, offset } = endpoint;
  const { error } = complaintsAbout(findings, 'usb-descriptor', descriptors.configuration);
  const mend = (option: string): string =>
    `mend the descriptor, or set the code option with a line "; em78-option ${option}" or with --option`;

  const direction = address & TO_HOST ? 'in' : 'out';
  const listed = `the descriptor lists endpoint ${hex(address)}`;
  const mayLackOptions =
    !firmware.sourceMap &&
    !vendorOptions &&
    !changedOptions(firmware.image).some((setting) => setting.startsWith('ep2='));
  if (direction === options.ep2) {
    const message = `${listed} with packets of ${maxPacket} bytes, but the code options allow ${options.ep2Size}`;
    if (maxPacket > Number(options.ep2Size) && maxPacket <= MAX_PAYLOAD)
      error(offset, message, mend(`ep2-size=${maxPacket}`));
  } else if (mayLackOptions) {
    const advice = `check again with --option ep2=${direction}`;
    findings.undecided('usb-descriptor', `${listed}, and the image has no code option for it; ${advice}`);
  } else error(offset, `${listed}, but the code options have ep2=${options.ep2}`, mend(`ep2=${direction}`));
}
