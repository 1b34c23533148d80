import type { PeripheralUse } from '../../isa/device.js';
import { extract, SPACES } from '../../isa/registers.js';
import type { FlowNode } from '../flow/graph.js';
import { bitsOf, bytesOf, keptBits, Tracked } from '../flow/value.js';
import type { Checker } from './checker.js';

/** Finds writes that set to work a peripheral that this model of the chip lacks. */
export function checkPeripherals(checker: Checker, model: string): void {
  const { models, peripheralUses = [] } = checker.device;
  for (const use of peripheralUses.filter(({ peripheral }) => models[model].includes(peripheral))) {
    const { peripheral } = use;
    const verdicts = checker.steps.map((step) => ({ step, verdict: verdictOn(checker, step, use) }));
    const sure = verdicts.filter(({ verdict }) => verdict === 'uses');
    const other = Object.keys(models).find((name) => !models[name].includes(peripheral));
    const hint = `do without the ${peripheral}${other ? `, or use the ${other}` : ''}`;
    for (const { step } of sure)
      checker.report(
        'missing-peripheral',
        step,
        `this uses the ${peripheral}, which the ${model} lacks`,
        hint,
      );
    // A doubt adds nothing to a finding.
    if (sure.length > 0) continue;
    const doubt = `cannot tell whether this uses the ${peripheral}, which the ${model} lacks`;
    for (const { step, verdict } of verdicts)
      if (verdict === 'may use') checker.undecided('missing-peripheral', step.address, doubt, peripheral);
  }
}

function verdictOn(
  checker: Checker,
  step: FlowNode,
  { field, values }: PeripheralUse,
): 'uses' | 'may use' | undefined {
  const { write } = step;
  if (!write || !(write.changed & field.mask)) return undefined;
  const isExtra = field.location >= SPACES.extra;
  if (write.cell !== field.location - (isExtra ? SPACES.extra : 0)) return undefined;
  const canBeHidden = checker.device.registerAt(SPACES.extra + write.cell) !== undefined;
  const settings = canBeHidden ? extraSettings(checker, step) : [false];
  const uses = bytesOf(write.value).map((byte) => values.includes(extract(byte, field.mask)));
  if (!uses.includes(true)) return undefined;
  if (settings.includes(isExtra)) return uses.includes(false) ? 'may use' : 'uses';
  return settings.includes(undefined) ? 'may use' : undefined;
}

/** Whether the extra registers are selected, on each path here. A handler inherits that from what it interrupts. */
function extraSettings({ device, interruptible }: Checker, step: FlowNode): (boolean | undefined)[] {
  const mask = device.extra?.mask ?? 0;
  const isInherited = (keptBits(step.state.tracked[Tracked.Mode], Tracked.Mode) & mask) !== 0;
  return (isInherited ? interruptible : [step]).map(({ state }) => {
    const bit = bitsOf(state.tracked[Tracked.Mode], mask);
    return bit === undefined ? undefined : bit !== 0;
  });
}
