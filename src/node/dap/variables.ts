import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeLocation } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import { catchInput, inputError } from '../../base/diagnostic.js';
import { formatDuration } from '../../base/time.js';
import type { Board } from '../../board/board.js';
import { locateData, splitPrefix } from '../../board/expression.js';
import { COMMON_RAM } from '../../isa/core.js';
import { pinName } from '../../isa/pins.js';
import type { Register } from '../../isa/registers.js';
import type { Value } from '../../parts/part.js';
import { has } from '../../sim/circuit/nets.js';
import { currentLocation, unwrittenBits } from '../../sim/cpu/access.js';
import { assign } from '../../tools/debug/console/acting.js';
import { memoryAddressOf } from '../../tools/debug/memory.js';
import { parsePrintable } from '../../tools/debug/value-format.js';
import type { Arguments } from './arguments.js';
import type { Debuggee } from './debuggee.js';
import { describeError } from './errors.js';
import { referenceTo } from './threads.js';

/** A row of the variables view. With an expression, the value is that expression's. */
interface Row {
  name: string;
  expression?: string;
  value?: string;
  children?: Row[];
}

/** What follows this in a value is a remark, such as the names of the bits that are set. */
const REMARK = '  ';

const SCOPES: Record<string, (board: Board) => Row[]> = {
  Variables: ({ firmware }) => variablesOf(firmware).map(({ name }) => ({ name, expression: name })),
  Registers: ({ device }) => [
    ...['PC', 'A'].map((name) => ({ name, expression: `$${name}` })),
    ...device.registers.map(registerRow),
  ],
  Pins: ({ chip, circuit: { nets } }) =>
    chip.pins.map((pin) => {
      const level = has(nets.undecided, pin) ? '?' : Number(nets.isHigh(pin));
      return {
        name: pinName(pin),
        value: `${level}${REMARK}${has(nets.state.outputs, pin) ? 'output' : 'input'}`,
      };
    }),
  Parts: ({ parts }) =>
    [...parts].map(([name, { readings = {} }]) =>
      readingRow(name, Object.fromEntries(Object.entries(readings).map(([key, read]) => [key, read()]))),
    ),
  RAM: ({ device }) =>
    Array.from({ length: device.cells - COMMON_RAM }, (_, index) => {
      const name = describeLocation(device, COMMON_RAM + index);
      return { name, expression: name };
    }),
  Clock: ({ boundary, chip }) => [
    { name: 'time', value: formatDuration(boundary) },
    { name: 'cycles', expression: '$cycles' },
    { name: 'power', value: chip.power.mode },
  ],
};

function registerRow({ alias, fields }: Register): Row {
  const children = fields.toReversed().map(({ name }) => ({ name, expression: `$${name}` }));
  return { name: alias, expression: `$${alias}`, children };
}

function readingRow(name: string, value: Value): Row {
  const entries = typeof value === 'object' && value && !Array.isArray(value) ? Object.entries(value) : [];
  return { name, value: JSON.stringify(value), children: entries.map((entry) => readingRow(...entry)) };
}

/** The variables view, and the value of any expression on the board in focus. Nothing is local to a frame on this chip. */
export class Variables {
  /** A reference counts these from 1. Each is the JSON of the names from a board and a scope down, so it holds at any stop. */
  private readonly paths: string[] = [];

  constructor(private readonly current: () => Debuggee) {}

  scopes(): DebugProtocol.ScopesResponse['body'] {
    const scopes = Object.keys(SCOPES).map((name) => ({
      name,
      presentationHint: { Variables: 'locals', Registers: 'registers' }[name],
      variablesReference: this.referenceOf([this.current().session.board.name, name]),
      expensive: false,
    }));
    return { scopes };
  }

  list({ variablesReference }: Arguments<'variables'>): DebugProtocol.VariablesResponse['body'] {
    const path = this.pathOf(variablesReference);
    const variables = this.rowsAt(path).map(({ name, expression, value = '', children = [] }) => ({
      ...(expression === undefined
        ? { value, presentationHint: { attributes: ['readOnly'] } }
        : this.show(expression)),
      name,
      evaluateName: expression,
      variablesReference: children.length > 0 ? this.referenceOf([...path, name]) : 0,
    }));
    return { variables };
  }

  evaluate(expression: string): DebugProtocol.EvaluateResponse['body'] {
    const { value, ...rest } = this.show(expression.trim());
    return { ...rest, result: value };
  }

  set({
    variablesReference,
    name,
    value,
  }: Arguments<'setVariable'>): DebugProtocol.SetVariableResponse['body'] {
    const expression = this.expressionOf(variablesReference, name);
    if (expression === undefined)
      throw inputError(
        'read-only',
        `${name} cannot be set`,
        undefined,
        "to work a part, use 'act' in the console",
      );
    const { session } = this.current();
    const [board] = this.pathOf(variablesReference);
    return session.withFocus(session.boardOf({ board }), () => this.assign({ expression, value }));
  }

  assign({ expression, value }: Arguments<'setExpression'>): DebugProtocol.SetExpressionResponse['body'] {
    const { debug, session } = this.current();
    const {
      text,
      expression: { target },
    } = parsePrintable(session.board, expression.trim());
    // `set` would take any other value for an address.
    if (!target && !/^\$?pc$/i.test(splitPrefix(session.board, text)[1]))
      throw inputError('read-only', `${text} cannot be set`);
    // An editor offers the shown value for editing, with its remark.
    assign(debug, text, value.replace(/^\s*(\w+) {2}[(\w].*$/, '$1'));
    return this.show(expression.trim());
  }

  dataBreakpointInfo({
    variablesReference,
    name,
  }: Arguments<'dataBreakpointInfo'>): DebugProtocol.DataBreakpointInfoResponse['body'] {
    const { board, hasPeers } = this.current().session;
    return catchInput(
      (): DebugProtocol.DataBreakpointInfoResponse['body'] => {
        const written = variablesReference ? this.expressionOf(variablesReference, name) : name;
        // It outlasts the choice of a thread.
        const dataId =
          written && hasPeers && splitPrefix(board, written)[1] === written
            ? `${board.name}.${written}`
            : written;
        const { constant, target } = written ? parsePrintable(board, written).expression : {};
        if (!dataId || (!target && constant === undefined))
          throw inputError('bad-argument', `${name} is no variable, register or bit`);
        locateData(board, dataId);
        return {
          dataId,
          description: hasPeers ? dataId : name,
          accessTypes: ['read', 'write', 'readWrite'],
          canPersist: true,
        };
      },
      (error) => ({ dataId: null, description: describeError(error) }),
    );
  }

  private show(
    text: string,
  ): Pick<DebugProtocol.Variable, 'value' | 'variablesReference' | 'memoryReference'> {
    const { board, describe, expression } = parsePrintable(this.current().session.board, text);
    const { cpu } = board.chip;
    const target = expression.target?.(board);
    const value = describe();
    if (!target) return { value, variablesReference: 0 };
    const location = currentLocation(cpu, target);
    const address = memoryAddressOf(board.device, location);
    const register = board.device.registerAt(target.location);
    const hasFields = register && register.fields.length > 0 && register.mask === target.mask;
    return {
      value: unwrittenBits(cpu, location) & target.mask ? `${value}${REMARK}(unwritten)` : value,
      variablesReference: hasFields ? this.referenceOf([board.name, 'Registers', register.alias]) : 0,
      memoryReference: address === undefined ? undefined : referenceTo(board, address),
    };
  }

  private expressionOf(reference: number, name: string): string | undefined {
    const row = this.rowsAt(this.pathOf(reference)).find((each) => each.name === name);
    if (!row) throw inputError('unknown-name', `there is no '${name}' here`);
    return row.expression;
  }

  /** Among several boards, their expressions have a prefix, so that they hold whichever is in focus. */
  private rowsAt([board, scope, ...names]: string[]): Row[] {
    const { session } = this.current();
    const rows = names.reduce(
      (parents, name) => parents.find((row) => row.name === name)?.children ?? [],
      SCOPES[scope](session.boardOf({ board })),
    );
    const prefix = session.hasPeers ? `${board}.` : '';
    return rows.map((row) => ({ ...row, expression: row.expression && prefix + row.expression }));
  }

  private referenceOf(path: string[]): number {
    const key = JSON.stringify(path);
    return this.paths.indexOf(key) + 1 || this.paths.push(key);
  }

  private pathOf(reference: number): string[] {
    const key: string | undefined = this.paths[reference - 1];
    if (key === undefined) throw inputError('bad-argument', `there are no variables numbered ${reference}`);
    return JSON.parse(key);
  }
}
