import type { Image } from '../image/image.js';
import { Rom } from './flow/rom.js';

export interface NamedValue {
  name: string;
  kind: 'label' | 'constant';
  value: number;
  bit?: number;
  isRegister: boolean;
}

/** The part of a `Firmware` that the disassembler reads. */
export interface Subject {
  image: Image;
  sourceMap?: {
    symbols: ReadonlyMap<string, NamedValue>;
    origins: readonly ({ target?: number; place: { lineText?: string } } | undefined)[];
  };
}

/** The source's label for each address that has one; the first, if it has several. */
export function sourceLabels({ sourceMap }: Subject): Map<number, string> {
  const labels = new Map<number, string>();
  for (const { kind, name, value } of sourceMap?.symbols.values() ?? []) {
    if (kind === 'label' && !labels.has(value)) labels.set(value, name);
  }
  return labels;
}

/** `trustsTarget` can tell the analysis to follow a jump's page bits rather than its label. */
export function romOf(subject: Subject, trustsTarget: (address: number) => boolean = () => true): Rom {
  const { image, sourceMap } = subject;
  if (!sourceMap) return new Rom(image);
  const labels = sourceLabels(subject);
  const targets = sourceMap.origins.map((origin, address) =>
    origin?.target !== undefined && trustsTarget(address) ? origin.target : undefined,
  );
  return new Rom(image, {
    targetOf: (address) => targets[address],
    isLabelled: (address) => labels.has(address),
  });
}
