import { render } from 'preact';
import { workersLoaded } from './rpc.js';
import { followProject } from './state/build.js';
import { followDebugger } from './state/debugger.js';
import { followDisk, strandedWorks } from './state/disk.js';
import { followMachine } from './state/machine.js';
import { notify } from './state/notices.js';
import { settings } from './state/settings.js';
import { FIRST_EXAMPLE, switchTo } from './state/workspace.js';
import { App } from './ui/app.js';
import { listenToTyping } from './ui/bench/typing.js';
import { listenToShortcuts } from './ui/moves.js';
import { listenToSaving } from './ui/saving.js';

// Work on a served project may outlast its server, so it begins only when all of the application is here.
if (await followDisk()) await workersLoaded();
else switchTo(settings.peek().lastWork ?? FIRST_EXAMPLE);
for (const { project } of strandedWorks())
  notify(`${project.name} has edits that were never saved. It is in the project menu.`);
followProject();
followDebugger();
listenToSaving();
listenToShortcuts();
listenToTyping();
render(<App />, document.getElementById('app') as HTMLElement);
void followMachine();
