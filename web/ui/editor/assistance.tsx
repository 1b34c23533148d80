import { autocompletion, type Completion, type CompletionSource } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { EditorState, Extension } from '@codemirror/state';
import { EditorView, hoverTooltip, keymap } from '@codemirror/view';
import { computed } from '@preact/signals';
import { render } from 'preact';
import { folderOf, joinPath, nameOf } from '../../../src/base/file-system.js';
import { hex } from '../../../src/base/hex.js';
import { DEFAULT_DEVICE } from '../../../src/devices/catalog.js';
import { Knowledge } from '../../../src/language/knowledge.js';
import { includesOf } from '../../project/project.js';
import { analysis } from '../../state/build.js';
import { machine } from '../../state/machine.js';
import { activeTab, project, reveal, sourceOf } from '../../state/workspace.js';
import { NAME } from './language.js';

const ICONS = {
  label: 'function',
  variable: 'variable',
  constant: 'constant',
  macro: 'class',
  keyword: 'keyword',
};

const knowledge = computed(() => {
  const names = [DEFAULT_DEVICE.headerName, ...Object.keys(project.value.files)];
  const files = new Map(names.map((name) => [name, sourceOf(name) ?? '']));
  return new Knowledge(DEFAULT_DEVICE, files, analysis.value?.symbols ?? []);
});

function isCode(state: EditorState, position: number): boolean {
  return !/comment|string/.test(syntaxTree(state).resolveInner(position, -1).name);
}

const completions: CompletionSource = (context) => {
  const { state, pos, explicit } = context;
  const word = context.matchBefore(NAME);
  if ((!word && !explicit) || /^\d/.test(word?.text ?? '') || !isCode(state, pos)) return null;
  const from = word?.from ?? pos;
  const before = state.sliceDoc(state.doc.lineAt(pos).from, from);
  // At the margin stands a new name, and a lone A is the accumulator: Enter must not turn either into something else.
  if (!explicit && (before === '' || (word?.text.length ?? 0) < 2)) return null;
  const isHead = /^\s*(\S+:)?\s*$/.test(before);
  const options = knowledge.value.completions(isHead).map(({ name, kind, detail }): Completion => ({
    label: name,
    type: ICONS[kind],
    detail,
    boost: Number(kind === 'keyword'),
  }));
  return { from, options, validFor: /^[\w$]*$/ };
};

const hover = hoverTooltip(async ({ state }, position) => {
  const range = state.wordAt(position);
  if (!range || !isCode(state, range.to)) return null;
  const word = state.sliceDoc(range.from, range.to);
  const help = knowledge.value.helpOn(word);
  if (!help) return null;
  const value = await machine.contentOf(word).catch(() => undefined);
  const dom = document.createElement('div');
  render(
    <div class="help">
      <strong>{help.title}</strong>
      {value !== undefined && <output>{`now ${hex(value)}, ${value}`}</output>}
      {help.text && <p>{help.text}</p>}
      <table>
        {help.rows?.map((row) => (
          <tr>
            {row.map((cell) => (
              <td>{cell}</td>
            ))}
          </tr>
        ))}
      </table>
    </div>,
    dom,
  );
  return { pos: range.from, end: range.to, above: true, create: () => ({ dom }) };
});

/** On an INCLUDE line, it opens the file. */
function goToDefinition({ state }: EditorView, position = state.selection.main.head): boolean {
  const [included] = includesOf(state.doc.lineAt(position).text);
  if (included) {
    const namesakes = Object.keys(project.value.files).filter(
      (path) => nameOf(path).toLowerCase() === nameOf(included).toLowerCase(),
    );
    const file = [joinPath(folderOf(activeTab.value), included), ...namesakes, included.toLowerCase()].find(
      (path) => sourceOf(path) !== undefined,
    );
    if (file) reveal({ file, line: 1 });
    return true;
  }
  const range = state.wordAt(position);
  const definition =
    range && knowledge.value.definitions.get(state.sliceDoc(range.from, range.to).toUpperCase());
  if (definition) reveal(definition.place);
  return Boolean(definition);
}

/** Completion, help on hover, and go to definition. */
export const assistance: Extension = [
  autocompletion({ override: [completions] }),
  hover,
  keymap.of([{ key: 'F12', run: (view) => goToDefinition(view), preventDefault: true }]),
  EditorView.domEventHandlers({
    mousedown: (event, view) =>
      (event.ctrlKey || event.metaKey) && goToDefinition(view, view.posAtCoords(event, false)),
  }),
];
