import { type Extension, StateEffect, StateField } from '@codemirror/state';
import {
  type BlockInfo,
  Decoration,
  EditorView,
  gutter,
  GutterMarker,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { LineBreakpoint } from '../../project/breakpoints.js';
import { analysis } from '../../state/build.js';
import { activeTab, toggleBreakpoint } from '../../state/workspace.js';
import type { LineCoverage } from '../../worker/view.js';
import { classes } from '../format.js';

/** What the debugger has to say about the lines of the open file. */
export interface Marks {
  breakpoints: LineBreakpoint[];
  coverage: LineCoverage[string];
  /** The line that runs next, and those of the calls and macros that lead to it. */
  current?: number;
  callers: number[];
}

export const setMarks = StateEffect.define<Marks>();

const marks = StateField.define<Marks>({
  create: () => ({ breakpoints: [], coverage: {}, callers: [] }),
  update: (value, { effects }) => effects.find((effect) => effect.is(setMarks))?.value ?? value,
});

class Marker extends GutterMarker {
  constructor(
    private readonly className: string,
    private readonly title: string,
  ) {
    super();
  }

  override eq(other: Marker): boolean {
    return other.className === this.className && other.title === this.title;
  }

  override toDOM(): Node {
    return Object.assign(document.createElement('div'), { className: this.className, title: this.title });
  }
}

const COVERAGE_TITLES = {
  ran: 'This line has run',
  partly: 'Only a part of this line has run, or its skip went only one way',
  never: 'This line has never run',
};

function toggleAt({ state }: EditorView, position: number): boolean {
  const file = activeTab.value;
  const boards = (analysis.value?.builds ?? []).flatMap(({ name, files }, index) =>
    files.includes(file) ? [index > 0 ? name : undefined] : [],
  );
  toggleBreakpoint(
    { file, line: state.doc.lineAt(position).number },
    boards.length > 0 ? boards : [undefined],
  );
  return true;
}

const toggling = {
  mousedown: (view: EditorView, { from }: BlockInfo, event: Event) =>
    (event as MouseEvent).button === 0 && toggleAt(view, from),
};

function markGutter(
  className: string,
  markerOf: (all: Marks, line: number) => Marker | undefined,
): Extension {
  return gutter({
    class: className,
    renderEmptyElements: true,
    lineMarker: ({ state }, { from }) => markerOf(state.field(marks), state.doc.lineAt(from).number) ?? null,
    lineMarkerChange: ({ state, startState }) => state.field(marks) !== startState.field(marks),
    domEventHandlers: toggling,
  });
}

/** Breakpoints, line numbers and coverage, and the lines that a paused machine is at. */
export const margins: Extension = [
  marks,
  markGutter('breakpoint-gutter', ({ breakpoints }, line) => {
    // A line that boards share has one for each.
    const here = breakpoints.filter((each) => each.line === line);
    const found = here.find(({ isDisabled }) => !isDisabled) ?? here.at(0);
    if (!found) return undefined;
    const { condition, log, isDisabled } = found;
    return new Marker(
      classes('breakpoint', Boolean(condition ?? log) && 'conditional', isDisabled && 'disabled'),
      `${log ? `Logs ${log}` : 'Breakpoint'}${condition ? ` if ${condition}` : ''}${isDisabled ? ' (disabled)' : ''}`,
    );
  }),
  lineNumbers({ domEventHandlers: toggling }),
  markGutter(
    'coverage-gutter',
    ({ coverage }, line) =>
      coverage[line] && new Marker(`coverage ${coverage[line]}`, COVERAGE_TITLES[coverage[line]]),
  ),
  EditorView.decorations.compute([marks, 'doc'], (state) => {
    const { current, callers } = state.field(marks);
    const lines = [...new Set([current ?? [], callers].flat())].filter((line) => line <= state.doc.lines);
    const decorate = (line: number): Decoration =>
      Decoration.line({ class: line === current ? 'current-line' : 'caller-line' });
    return Decoration.set(
      lines.map((line) => decorate(line).range(state.doc.line(line).from)),
      true,
    );
  }),
  keymap.of([{ key: 'F9', run: (view) => toggleAt(view, view.state.selection.main.head) }]),
];
