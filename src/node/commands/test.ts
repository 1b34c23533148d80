import { type BoardFlags, withBoardFlags } from '../flags.js';
import type { DeclareCommand } from '../program.js';

export interface TestFlags extends BoardFlags {
  junit?: string;
  coverage?: string;
}

export const declareTest: DeclareCommand = (program, finish) => {
  const command = program
    .command('test')
    .description('run *.test.yaml scenarios')
    .argument('[paths...]', 'scenario files, or folders to search', ['.'])
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--coverage <file>', 'write line and branch coverage as LCOV');
  withBoardFlags(command).action(async (paths: string[], flags: TestFlags) => {
    const { runTests } = await import('./test-action.js');
    finish(await runTests(paths, flags));
  });
};
