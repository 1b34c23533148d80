import { render } from 'preact';
import { followProject } from './state/build.js';
import { followDisk } from './state/disk.js';
import { followMachine } from './state/machine.js';
import { settings } from './state/settings.js';
import { FIRST_EXAMPLE, switchTo } from './state/workspace.js';
import { App } from './ui/app.js';
import { listenToTyping } from './ui/bench/typing.js';
import { listenToShortcuts } from './ui/moves.js';

if (!(await followDisk())) switchTo(settings.peek().lastWork ?? FIRST_EXAMPLE);
followProject();
listenToShortcuts();
listenToTyping();
render(<App />, document.getElementById('app') as HTMLElement);
void followMachine();
