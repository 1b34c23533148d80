import type { JSX } from 'preact';
import { describeFields } from '../../../src/analysis/variables.js';
import { hex } from '../../../src/base/hex.js';
import { DEFAULT_DEVICE } from '../../../src/devices/catalog.js';
import { BANK_SHIFT, PAGE_SHIFT, RSR, STATUS } from '../../../src/isa/core.js';
import { extract, type Register } from '../../../src/isa/registers.js';
import { machine, view } from '../../state/machine.js';
import { attempt } from '../../state/notices.js';
import { breakpoints, changeWork, reveal, withoutBreakpoint } from '../../state/workspace.js';
import type { FileLine } from '../../worker/view.js';
import { ask } from '../dialog.js';
import { classes, hexByte, shortPlace } from '../format.js';
import { IconButton } from '../icon.js';
import { moveUpAndDown } from '../menu.js';
import { DataActions } from './data-actions.js';

const GROUPS = { file: 'Registers', control: 'Control registers', extra: 'Extra registers' };
const FLAGS = DEFAULT_DEVICE.registers[STATUS].fields.slice(0, 3).toReversed();

export function CpuTab(): JSX.Element {
  const { cause } = view.status.value;
  return (
    <>
      {cause && (
        <p class="cause" role="status" aria-label="Why it stopped">
          {cause}
        </p>
      )}
      <Core />
      {!view.status.value.isRunning && <Stack />}
      <Breakpoints />
      {Object.entries(GROUPS).map(([space, title]) => (
        <section aria-label={title} onKeyDown={moveUpAndDown('summary')}>
          <h3>{title}</h3>
          {DEFAULT_DEVICE.registers.map(
            (register, index) =>
              register.space === space && <RegisterRow register={register} index={index} />,
          )}
        </section>
      ))}
    </>
  );
}

function Core(): JSX.Element {
  const [cpu, before] = [view.cpu.value, view.cpuBefore.value];
  const status = cpu.registers[STATUS];
  return (
    <dl class="core">
      <div>
        <dt>PC</dt>
        <dd aria-label="PC">{hex(cpu.pc, 4).slice(2)}</dd>
      </div>
      <div>
        <dt>A</dt>
        <dd aria-label="A" class={classes(cpu.a !== before.a && 'changed')}>
          {hexByte(cpu.a)}
        </dd>
      </div>
      <div>
        <dt>Flags</dt>
        <dd
          class="flags"
          aria-label={`Flags that are set: ${FLAGS.filter((flag) => extract(status, flag.mask))
            .map(({ name }) => name)
            .join(' ')}`}
        >
          {FLAGS.map((flag) => (
            <span class={classes(extract(status, flag.mask) === 1 && 'set')}>{flag.name}</span>
          ))}
        </dd>
      </div>
      <div>
        <dt>Page</dt>
        <dd>{status >> PAGE_SHIFT}</dd>
      </div>
      <div>
        <dt>Bank</dt>
        <dd>{cpu.registers[RSR] >> BANK_SHIFT}</dd>
      </div>
    </dl>
  );
}

function Stack(): JSX.Element {
  return (
    <section aria-label="Call stack">
      <h3>Call stack</h3>
      {view.cpu.value.stack.map(({ name, isMacro, address, place }) => (
        <button class="row" onClick={() => place && reveal(place)}>
          <code>
            {name} {isMacro && <small>macro</small>}
          </code>
          <small>{place ? shortPlace(place) : hex(address, 4)}</small>
        </button>
      ))}
    </section>
  );
}

function editCondition({ file, line }: FileLine): void {
  const value = breakpoints.value.find((each) => each.file === file && each.line === line)?.condition ?? '';
  const act = (text: string): void =>
    changeWork({
      breakpoints: [...withoutBreakpoint({ file, line }), { file, line, condition: text || undefined }],
    });
  ask({
    title: `Breakpoint at ${shortPlace({ file, line })}`,
    field: { label: 'Stop only if, such as A == 0x04 && !Z', value },
    confirm: { label: 'Set', act },
  });
}

function Breakpoints(): JSX.Element | null {
  if (view.breakpoints.value.length === 0) return null;
  return (
    <section aria-label="Breakpoints">
      <h3>Breakpoints</h3>
      {view.breakpoints.value.map(({ id, text, enabled, place }) => (
        <div class={classes('breakpoint-row', !enabled && 'muted')} key={id}>
          <input
            type="checkbox"
            checked={enabled}
            aria-label={`Enable ${text}`}
            onChange={() => attempt(machine.command(`${enabled ? 'disable' : 'enable'} ${id}`))}
          />
          <button class="row" title={text} disabled={!place} onClick={() => place && reveal(place)}>
            <code>{text}</code>
          </button>
          {place && (
            <IconButton icon="edit" label={`Condition of ${text}`} onClick={() => editCondition(place)} />
          )}
          <IconButton
            icon="close"
            label={`Remove ${text}`}
            onClick={() =>
              place
                ? changeWork({ breakpoints: withoutBreakpoint(place) })
                : attempt(machine.command(`delete ${id}`))
            }
          />
        </div>
      ))}
    </section>
  );
}

function RegisterRow({ register, index }: { register: Register; index: number }): JSX.Element {
  const { name, alias, summary, fields } = register;
  const value = view.cpu.value.registers[index];
  const isPerPin = /\d$/.test(alias);
  return (
    <details class="register">
      <summary
        class="row"
        tabIndex={DEFAULT_DEVICE.registers[index - 1]?.space === register.space ? -1 : 0}
        title={`${name}: ${summary}`}
      >
        <code>{alias}</code>
        <code class={classes('value', value !== view.cpuBefore.value.registers[index] && 'changed')}>
          {hexByte(value)}
        </code>
        <small>
          {isPerPin
            ? value.toString(2).padStart(8, '0').replace(/.{4}/, '$& ')
            : describeFields(register, value)}
        </small>
      </summary>
      <p>{`${name}: ${summary}`}</p>
      {fields.toReversed().map((field) => (
        <div class="field" title={field.summary}>
          <code>{field.name}</code>
          <code class="value">{extract(value, field.mask)}</code>
          <small>{field.summary}</small>
        </div>
      ))}
      <DataActions data={`$${name}`} />
    </details>
  );
}
