import type { PinRule, PullUp } from '../../isa/device.js';
import { pinName, portMask } from '../../isa/pins.js';
import type { NetDriver } from '../circuit/nets.js';
import type { Cpu } from '../cpu/cpu.js';

/** The pull-ups and the LED sinks. */
export class Pads {
  private readonly drivers: [PullUp[], NetDriver][];

  constructor(private readonly cpu: Cpu) {
    const { circuit, device } = cpu;
    const { pins, pullUps = [], ledSinks = [] } = device;
    this.drivers = pins.map((pin) => [
      pullUps.filter((rule) => rule.pins.includes(pin)),
      circuit.nets.driver(`pull-up ${pinName(pin)}`, pin),
    ]);
    onRuleChange(cpu, [...pullUps, ...ledSinks], () => this.update());
    if (pullUps.some(({ volts }) => volts === 'supply')) circuit.supplyChanged.listen(() => this.update());
  }

  update(): void {
    const { circuit, device } = this.cpu;
    for (const [pullUps, driver] of this.drivers) {
      const pullUp = pullUps.find((rule) => isInForce(this.cpu, rule));
      if (pullUp) driver.set(pullUp.volts === 'supply' ? circuit.supplyVolts : pullUp.volts, pullUp.ohms);
      else driver.release();
    }
    const { ledSinks } = circuit.nets.state;
    const sinking = rulesInForce(this.cpu, device.ledSinks).flatMap(({ pins }) => pins);
    const masks = ledSinks.map((_, port) => portMask(sinking, port));
    if (masks.every((mask, port) => mask === ledSinks[port])) return;
    ledSinks.set(masks);
    circuit.nets.ledSinksChanged.emit();
  }
}

export function rulesInForce<Rule extends PinRule>(cpu: Cpu, rules: Rule[] = []): Rule[] {
  return rules.filter((rule) => isInForce(cpu, rule));
}

function isInForce({ io, options }: Cpu, { when = [], option }: PinRule): boolean {
  return (!option || Boolean(options[option])) && when.every(([bits, value]) => io.get(bits) === value);
}

export function onRuleChange({ io }: Cpu, rules: PinRule[], listener: () => void): void {
  const watched = rules.flatMap(({ when = [] }) => when.map(([bits]) => bits));
  io.onChange(watched, listener);
}
