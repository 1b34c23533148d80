import { bankOf } from '../analysis/banks.js';
import { checkFirmware } from '../analysis/check/check.js';
import type { Finding } from '../analysis/check/finding.js';
import { catchInput, type Diagnostic, formatPlace, type InputError, type Place } from '../base/diagnostic.js';
import { nameOf } from '../base/file-system.js';
import type { BoardConfig } from '../board/board-config.js';
import type { Build } from '../firmware/build.js';
import { BANKED_RAM, POINTER_BITS } from '../isa/core.js';
import { checkOnHosts } from '../tools/conformance/check-on-board.js';
import type { RootBuild } from './root-build.js';

/** The two halves of `em78 check`: following the paths, and the much slower run against a host. */
export type CheckStage = 'paths' | 'hosts';

/** Plain data, which can cross between threads. */
export interface Findings {
  diagnostics: Diagnostic[];
  /** Of the variables in banked RAM, by upper-case name. */
  banks: Map<string, number | undefined>;
  /** The files and folders that were read, the board's included. */
  inputs: string[];
}

export function notChecked(message: string, place?: Place): Diagnostic {
  return { severity: 'note', code: 'not-checked', message, place };
}

/** For a message that gives it as a cause. */
export function brief({ message, place }: Diagnostic): string {
  return place ? `${formatPlace({ file: nameOf(place.file), line: place.line })}: ${message}` : message;
}

/** `known` are the findings of the first stage, which the second does not repeat. */
export function findingsOf(built: RootBuild, stage: CheckStage, known: Diagnostic[]): Findings {
  const { unit, inputs } = built;
  const build = unit?.build.ok ? unit.build : undefined;
  const banks: Findings['banks'] = new Map();
  let diagnostics = [notChecked('not checked, since the firmware does not assemble')];
  if (build && stage === 'hosts') diagnostics = onHosts(build, built, known);
  if (build && stage === 'paths') {
    // The second stage tells what is wrong with the board.
    const { findings, notes } = catchInput(
      () => checkFirmware(build, chipOf(built)),
      () => checkFirmware(build),
    );
    diagnostics = [...findings, ...notes];
    for (const [key, symbol] of build.sourceMap?.symbols ?? []) {
      if (symbol.kind === 'constant' && symbol.value >= BANKED_RAM && symbol.value <= POINTER_BITS)
        banks.set(key, bankOf(build, symbol));
    }
  }
  return { diagnostics, banks, inputs: [...inputs] };
}

/** It reads the peers too, so that an edit of one during the long second stage starts that afresh. */
function chipOf({ reader, settings }: RootBuild): string | undefined {
  return catchInput(
    () => reader.board(settings?.board),
    () => reader.boardAlone(settings?.board),
  ).chip;
}

function onHosts(build: Build, { unit, reader, settings }: RootBuild, known: Diagnostic[]): Diagnostic[] {
  const check = (board: BoardConfig): Diagnostic[] => {
    const faults = known.filter((each): each is Finding => each.severity !== 'note');
    const { findings, notes } = checkOnHosts(build, board, faults);
    return [...findings, ...notes];
  };
  const withoutPeers = ({ diagnostics }: InputError): Diagnostic[] => {
    const cause = diagnostics.find(({ severity }) => severity === 'error') ?? diagnostics[0];
    const note = {
      ...notChecked(`checked without its peers, because of ${brief(cause)}`, unit && { file: unit.main }),
      notes: [cause],
    };
    return [...check(reader.boardAlone(settings?.board)), ...diagnostics, note];
  };
  return catchInput(
    () => catchInput(() => check(reader.board(settings?.board)), withoutPeers),
    ({ diagnostics }) => [...diagnostics, notChecked(`not checked on its board: ${diagnostics[0].message}`)],
  );
}
