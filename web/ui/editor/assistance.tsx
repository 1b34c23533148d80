import { autocompletion, type Completion, type CompletionSource } from '@codemirror/autocomplete';
import type { EditorState, Extension } from '@codemirror/state';
import { EditorView, hoverTooltip, keymap } from '@codemirror/view';
import { render } from 'preact';
import { hex } from '../../../src/base/hex.js';
import { editedBuild } from '../../state/build.js';
import { machine } from '../../state/machine.js';
import { attempt } from '../../state/notices.js';
import { reveal, sourceOf } from '../../state/workspace.js';
import { language, question } from './language-service.js';
import { NAME } from './language.js';
import { signatureHelp } from './signature-help.js';

const ICONS = {
  label: 'function',
  variable: 'variable',
  parameter: 'variable',
  constant: 'constant',
  macro: 'class',
  keyword: 'keyword',
};

const completions: CompletionSource = async (context) => {
  const { state, pos, explicit } = context;
  const word = context.matchBefore(NAME);
  const { from: margin } = state.doc.lineAt(pos);
  // At the margin stands a new name, and a lone A is the accumulator: Enter must not turn either into something else.
  if (!explicit && (!word || word.from === margin || word.text.length < 2)) return null;
  const found = await language.completions(...question(state, pos));
  if (!found) return null;
  const options = found.items.map(({ name, kind, detail }): Completion => ({
    label: name,
    type: ICONS[kind],
    detail,
    boost: Number(kind === 'keyword'),
  }));
  return { from: pos - (found.place.length ?? 0), options, validFor: /^[\w$]*$/ };
};

const hover = hoverTooltip(async ({ state }, position) => {
  const help = await language.hover(...question(state, position));
  if (!help) return null;
  const { column = 1, length = 0 } = help.place;
  const from = state.doc.lineAt(position).from + column - 1;
  const value = await machine
    .contentOf(state.sliceDoc(from, from + length), editedBuild.peek()?.name)
    .catch(() => undefined);
  const dom = document.createElement('div');
  render(
    <div class="help">
      <strong>{help.title}</strong>
      {value !== undefined && <output>{`now ${hex(value)}, ${value}`}</output>}
      {help.text.map((text) => (
        <p>{text}</p>
      ))}
      <table>
        {help.rows?.map((row) => (
          <tr>
            {row.map((cell) => (
              <td>{cell}</td>
            ))}
          </tr>
        ))}
      </table>
      {help.code && <pre>{help.code}</pre>}
    </div>,
    dom,
  );
  return { pos: from, end: from + length, above: true, create: () => ({ dom }) };
});

/** On an INCLUDE line, it opens the file. */
function goToDefinition(state: EditorState, position = state.selection.main.head): boolean {
  const go = async (): Promise<void> => {
    const places = await language.definitions(...question(state, position));
    const place = places.find(({ file }) => sourceOf(file) !== undefined);
    if (place) reveal(place);
  };
  attempt(go());
  return true;
}

/** Completion, help on hover and on operands, and go to definition. */
export const assistance: Extension = [
  autocompletion({ override: [completions] }),
  hover,
  signatureHelp,
  keymap.of([{ key: 'F12', run: ({ state }) => goToDefinition(state), preventDefault: true }]),
  EditorView.domEventHandlers({
    mousedown: (event, view) =>
      (event.ctrlKey || event.metaKey) && goToDefinition(view.state, view.posAtCoords(event, false)),
  }),
];
