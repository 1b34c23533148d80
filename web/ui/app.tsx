import { useSignal, useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { droppedFiles } from '../project/dropping.js';
import { openGiven } from '../state/files.js';
import { isLoaded } from '../state/machine.js';
import { attempt, dismiss, notices } from '../state/notices.js';
import { settings } from '../state/settings.js';
import { project } from '../state/workspace.js';
import { Bench } from './bench/bench.js';
import { Console } from './console.js';
import { Dialog } from './dialog.js';
import { EditorPanel } from './editor/editor-panel.js';
import { classes } from './format.js';
import { Header } from './header.js';
import { Icon, IconButton } from './icon.js';
import { BoardChooser } from './inspector/board-chooser.js';
import { CpuTab } from './inspector/cpu-tab.js';
import { RamTab } from './inspector/ram-tab.js';
import { UsbTab } from './inspector/usb-tab.js';
import { unsaved } from './saving.js';
import { Scenarios, ScenarioTools } from './scenarios.js';
import { Splitter } from './splitter.js';
import { TabbedPanel } from './tabs.js';
import { Timeline } from './timeline/timeline.js';
import { TimelineTools } from './timeline/tools.js';
import { Traffic } from './traffic.js';

const INSPECTOR = [
  { name: 'CPU', Body: CpuTab },
  { name: 'RAM', Body: RamTab },
  { name: 'USB', Body: UsbTab },
];
const DOCK = [
  { name: 'Timeline', Body: Timeline, Tools: TimelineTools },
  { name: 'Traffic', Body: Traffic },
  { name: 'Console', Body: Console },
  { name: 'Scenarios', Body: Scenarios, Tools: ScenarioTools, needsNoMachine: true },
];

export function App(): JSX.Element {
  useSignalEffect(
    () => void (document.title = `${unsaved.value.length > 0 ? '● ' : ''}${project.value.name} · em78`),
  );
  const sizes = Object.fromEntries(
    Object.entries(settings.value.sizes).map(([name, size]) => [`--${name}`, `${size}px`]),
  );
  return (
    <>
      <Header />
      <main style={sizes}>
        <div class="desk">
          <div class="code">
            <EditorPanel />
            <Splitter name="inspector-width" label="Width of the inspector" least={240} />
            <TabbedPanel label="Inspector" class="inspector" tabs={INSPECTOR} hasMachine={isLoaded.value}>
              <BoardChooser />
            </TabbedPanel>
          </div>
          <Splitter name="dock-height" label="Height of the timeline" least={120} isHorizontal />
          <TabbedPanel label="History" class="dock" tabs={DOCK} hasMachine={isLoaded.value} />
        </div>
        <Splitter name="bench-width" label="Width of the board" least={360} />
        <Bench />
      </main>
      <Notices />
      <Dialog />
      <DropZone />
    </>
  );
}

function Notices(): JSX.Element {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div
          key={notice.text}
          class={classes('notice', notice.isError && 'error')}
          role={notice.isError ? 'alert' : undefined}
        >
          <Icon name={notice.isError ? 'error' : 'note'} />
          <span>{notice.text}</span>
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}

function DropZone(): JSX.Element | null {
  const isOver = useSignal(false);
  useEffect(() => {
    // Captured, since the editor would paste a file's text.
    const on = (
      type: 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent, data: DataTransfer) => void,
    ): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          handle(event, event.dataTransfer);
        },
        true,
      );
    on('dragover', () => (isOver.value = true));
    on('dragleave', ({ relatedTarget }) => (isOver.value = relatedTarget !== null));
    on('drop', (_, data) => {
      isOver.value = false;
      attempt(droppedFiles(data).then(openGiven));
    });
  }, []);
  if (!isOver.value) return null;
  return (
    <div class="drop-zone">
      <strong>Drop to open</strong>
      <span>a folder, a source, a project, an image or a ZIP file</span>
    </div>
  );
}
