import { Argument } from 'commander';
import type { DeclareCommand } from '../program.js';

const TEMPLATES = ['keyboard', 'keyboard-ps2', 'keyboard-mouse', 'joystick', 'receiver'];

export const declareInit: DeclareCommand = (program) => {
  program
    .command('init')
    .description('start a project from an example; no file is ever overwritten')
    .addArgument(new Argument('<template>', 'the example to copy').choices(TEMPLATES))
    .argument('<dir>', 'the folder for the project')
    .action(async (template: string, folder: string) => {
      const { initProject } = await import('./init-action.js');
      initProject(template, folder);
    });
};
