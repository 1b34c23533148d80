import { parseDevice, parseString, splitDescriptors } from '../../usb/descriptors.js';
import { DescriptorType, getDescriptor, type Request, US_ENGLISH, wordAt } from '../../usb/request.js';
import { type Answer, type Probe, sameBytes } from './probe.js';

const LONGEST = 255;
/** By descriptor type, the offset of its string index. */
const INDEX_AT: Record<number, number> = { [DescriptorType.configuration]: 6, [DescriptorType.interface]: 8 };
const FORM = 'a string is its whole length in bytes, then 3, then UTF-16 text';

/** The strings that the descriptors name, with the list of languages if there are any. */
export function stringIndexes({ descriptors }: Probe): number[] {
  const device = parseDevice(descriptors.device).value;
  const others = splitDescriptors(descriptors.configuration).descriptors.map(
    (bytes) => bytes[INDEX_AT[bytes[1]]],
  );
  const named = [device?.manufacturerString, device?.productString, device?.serialString, ...others].flatMap(
    (index) => index || [],
  );
  return named.length > 0 ? [...new Set([0, ...named])] : [];
}

export function stringRequest({ descriptors }: Probe, index: number): Request {
  const languages = descriptors.strings[0] ?? [];
  const language = languages.length >= 4 ? wordAt(languages, 2) : US_ENGLISH;
  return getDescriptor(DescriptorType.string, index, LONGEST, index === 0 ? 0 : language);
}

/** After USB 1.1 section 9.6.5. Gives the answers that are sound. */
export function checkStrings(probe: Probe): Answer[] {
  const { verdicts } = probe;
  let languages: number[] | undefined;
  return stringIndexes(probe).flatMap((index) => {
    const answer = probe.askAfresh(stringRequest(probe, index));
    const { status, data } = answer;
    const accuse = (message: string, hint: string, address = answer.address): [] => {
      verdicts.accuse({ code: 'usb-string', message: `string ${index} ${message}`, hint, address });
      return [];
    };
    // A transfer that never ends is a matter of length, once the string itself has come whole.
    const isWhole = status === 'ok' || (status === 'timeout' && data.length === data[0]);
    if (!isWhole) {
      const hint =
        index === 0
          ? 'a device with strings must answer 4, 3, 0x09, 0x04 for US English'
          : 'provide it, or set the index that names it to 0';
      return accuse(`cannot be read: ${answer.outcome}`, hint);
    }
    if (index === 0) languages = data;
    else if (languages && sameBytes(data, languages))
      return accuse('is the list of languages, not text', 'choose the string by the low byte of wValue');
    const [problem] = parseString(data).problems;
    if (problem) return accuse(`is malformed: ${problem}`, FORM, verdicts.locate(data) ?? answer.address);
    if (index === 0 && data.length < 4)
      return accuse('lists no language', 'answer 4, 3, 0x09, 0x04 for US English');
    return [answer];
  });
}
