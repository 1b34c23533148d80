import { sameBytes } from '../../base/hex.js';
import { parseDevice, parseString, splitDescriptors } from '../../protocols/usb/descriptors.js';
import {
  DescriptorType,
  getDescriptor,
  type Request,
  US_ENGLISH,
  wordAt,
} from '../../protocols/usb/request.js';
import type { TransferResult, UsbTester } from './tester.js';

const LONGEST = 255;
/** By descriptor type, the offset of its string index. */
const INDEX_AT: Record<number, number> = { [DescriptorType.configuration]: 6, [DescriptorType.interface]: 8 };
const FORM = 'a string is its whole length in bytes, then 3, then UTF-16 text';

/** The strings that the descriptors name, with the list of languages if there are any. */
export function stringIndexes({ descriptors }: UsbTester): number[] {
  const device = parseDevice(descriptors.device).value;
  const others = splitDescriptors(descriptors.configuration).descriptors.map(
    (bytes) => bytes[INDEX_AT[bytes[1]]],
  );
  const named = [device?.manufacturerString, device?.productString, device?.serialString, ...others].flatMap(
    (index) => index || [],
  );
  return named.length > 0 ? [...new Set([0, ...named])] : [];
}

export function stringRequest({ descriptors }: UsbTester, index: number): Request {
  const languages = descriptors.strings[0] ?? [];
  const language = languages.length >= 4 ? wordAt(languages, 2) : US_ENGLISH;
  return getDescriptor(DescriptorType.string, index, LONGEST, index === 0 ? 0 : language);
}

/** After USB 1.1 section 9.6.5. Gives the answers that are sound. */
export function checkStrings(tester: UsbTester): TransferResult[] {
  const { findings } = tester;
  let languages: number[] | undefined;
  return stringIndexes(tester).flatMap((index) => {
    const answer = tester.askFromMark(stringRequest(tester, index));
    const { status, data } = answer;
    const report = (message: string, hint: string, address = answer.address): [] => {
      findings.report({ code: 'usb-string', message: `string ${index} ${message}`, hint, address });
      return [];
    };
    // A transfer that never ends is a matter of length, once the string itself has come whole.
    const isWhole = status === 'ok' || (status === 'timeout' && data.length === data[0]);
    if (!isWhole) {
      const hint =
        index === 0
          ? 'a device with strings must answer 4, 3, 0x09, 0x04 for US English'
          : 'provide it, or set the index that names it to 0';
      return report(`cannot be read: ${answer.outcome}`, hint);
    }
    if (index === 0) languages = data;
    else if (languages && sameBytes(data, languages))
      return report('is the list of languages, not text', 'choose the string by the low byte of wValue');
    const [problem] = parseString(data).problems;
    if (problem) return report(`is malformed: ${problem}`, FORM, findings.locate(data) ?? answer.address);
    if (index === 0 && data.length < 4)
      return report('lists no language', 'answer 4, 3, 0x09, 0x04 for US English');
    return [answer];
  });
}
