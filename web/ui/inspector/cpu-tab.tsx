import type { JSX } from 'preact';
import { describeFields } from '../../../src/analysis/variables.js';
import { hex } from '../../../src/base/hex.js';
import { PAGE_SHIFT, pageOf, STATUS } from '../../../src/isa/core.js';
import { extract, type Register } from '../../../src/isa/registers.js';
import { runningDevice, view } from '../../state/machine.js';
import { breakpoints, changeBreakpoint, reveal } from '../../state/workspace.js';
import { ask } from '../dialog.js';
import { classes, hexByte, shortPlace } from '../format.js';
import { IconButton } from '../icon.js';
import { moveUpAndDown } from '../menu.js';
import { DataActions } from './data-actions.js';

const GROUPS = { file: 'Registers', control: 'Control registers', extra: 'Extra registers' };

export function CpuTab(): JSX.Element {
  const { cause } = view.status.value;
  const groups = Object.entries(GROUPS).filter(([space]) =>
    runningDevice.value.registers.some((register) => register.space === space),
  );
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
      {groups.map(([space, title]) => (
        <section aria-label={title} onKeyDown={moveUpAndDown('summary')}>
          <h3>{title}</h3>
          {runningDevice.value.registers.map(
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
  const { registers, bankSelect, pageBits } = runningDevice.value;
  const flags = registers[STATUS].fields.slice(0, 3).toReversed();
  const bankRegister = registers.findIndex(({ location }) => location === bankSelect.ram.location);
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
          aria-label={`Flags that are set: ${flags
            .filter((flag) => extract(status, flag.mask))
            .map(({ name }) => name)
            .join(' ')}`}
        >
          {flags.map((flag) => (
            <span class={classes(extract(status, flag.mask) === 1 && 'set')}>{flag.name}</span>
          ))}
        </dd>
      </div>
      <div>
        <dt>Page</dt>
        <dd>{pageBits === 0 ? pageOf(cpu.pc) : status >> PAGE_SHIFT}</dd>
      </div>
      <div>
        <dt>Bank</dt>
        <dd>{extract(cpu.registers[bankRegister], bankSelect.ram.mask)}</dd>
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

function editCondition(id: number, text: string): void {
  const value = breakpoints.value.find((each) => each.id === id)?.condition ?? '';
  ask({
    title: `Breakpoint ${id}: ${text}`,
    field: { label: 'Stop only if, such as A == 0x04 && !Z', value },
    confirm: {
      label: 'Set',
      act: (condition) => changeBreakpoint(id, { condition: condition || undefined }),
    },
  });
}

function Breakpoints(): JSX.Element | null {
  // The machine's list lags while the firmware has errors, so what is set comes from the stored one.
  const rows = view.breakpoints.value.flatMap((shown) => {
    const stored = breakpoints.value.find(({ id }) => id === shown.id);
    const text = shown.board ? `${shown.board}: ${shown.text}` : shown.text;
    return stored ? { ...shown, text, stored } : [];
  });
  if (rows.length === 0) return null;
  return (
    <section aria-label="Breakpoints">
      <h3>Breakpoints</h3>
      {rows.map(({ id, text, fault, ignores, stored }) => (
        <div key={id}>
          <div class={classes('breakpoint-row', (stored.isDisabled || fault !== undefined) && 'muted')}>
            <input
              type="checkbox"
              checked={!stored.isDisabled}
              aria-label={`Enable ${text}`}
              onChange={() => changeBreakpoint(id, { isDisabled: !stored.isDisabled || undefined })}
            />
            <button
              class="row"
              title={`${id}: ${text}`}
              disabled={!('file' in stored)}
              onClick={() => 'file' in stored && reveal(stored)}
            >
              <code>{text}</code>
              {(stored.isTemporary ?? stored.log) && <small>{stored.log ? 'logs' : 'once'}</small>}
              {ignores > 0 && <small>ignores {ignores}</small>}
            </button>
            <IconButton icon="edit" label={`Condition of ${text}`} onClick={() => editCondition(id, text)} />
            <IconButton icon="close" label={`Remove ${text}`} onClick={() => changeBreakpoint(id)} />
          </div>
          {fault && <p class="breakpoint-fault warning">Off: {fault}</p>}
        </div>
      ))}
    </section>
  );
}

function RegisterRow({ register, index }: { register: Register; index: number }): JSX.Element {
  const { name, alias, summary, fields } = register;
  const value = view.cpu.value.registers[index];
  const isPerPin =
    /\d$/.test(alias) ||
    (fields.length === 0 &&
      runningDevice.value.ports.some(({ data, direction }) => [data, direction].includes(register)));
  return (
    <details class="register">
      <summary
        class="row"
        tabIndex={runningDevice.value.registers[index - 1]?.space === register.space ? -1 : 0}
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
