import { createRenderer, type Renderer } from '../../../analysis/disasm/render.js';
import { inputError } from '../../../base/diagnostic.js';
import { printable } from '../../../base/format.js';
import { didYouMean } from '../../../base/suggest.js';
import type { Task } from '../../../base/task.js';
import { NEVER } from '../../../base/time.js';
import type { DebugSession } from '../session.js';
import { ACTING } from './acting.js';
import { BREAKING } from './breaking.js';
import { CODE } from './code.js';
import { type ConsoleCommand, type ConsoleContext, nameOfCommand, splitWord, tabulate } from './command.js';
import { DATA } from './data.js';
import { REVERSING, RUNNING } from './running.js';

/** The commands that need no terminal and no files, by topic. */
export const COMMAND_GROUPS: Record<string, ConsoleCommand[]> = {
  Running: RUNNING,
  Backwards: REVERSING,
  Breakpoints: BREAKING,
  Data: DATA,
  Code: CODE,
  Acting: ACTING,
};

const LONGEST_LINE = 1 << 16;

/** The debugger's command language, for a terminal, a pipe or a page. */
export class DebugConsole implements ConsoleContext {
  patience = NEVER;
  readonly write: (line: string) => void;
  private readonly groups: Record<string, ConsoleCommand[]>;
  private readonly commands = new Map<string, ConsoleCommand>();
  private rendererOnce: Renderer | undefined;

  constructor(
    readonly session: DebugSession,
    write: (line: string) => void,
    more: ConsoleCommand[] = [],
  ) {
    this.write = (line) => write(printable(line));
    const help: ConsoleCommand = {
      usage: 'help [COMMAND]',
      aliases: ['h', '?'],
      summary: 'List the commands, or explain one',
      words: () => this.names,
      run: (_, name) => void this.help(name),
    };
    this.groups = { ...COMMAND_GROUPS, Other: [...more, help] };
    for (const command of Object.values(this.groups).flat())
      for (const name of [nameOfCommand(command), ...(command.aliases ?? [])])
        this.commands.set(name, command);
  }

  /** It analyses the whole firmware, so it waits until a command needs it. */
  get renderer(): Renderer {
    return (this.rendererOnce ??= createRenderer(this.session.board.firmware));
  }

  /** Throws an InputError for a command that cannot be carried out. */
  *execute(line: string): Task {
    yield* this.begin(line) ?? [];
  }

  /** Carries out a quick command at once, and gives the task of one that moves through time. */
  begin(line: string): Task | undefined {
    if (line.length > LONGEST_LINE)
      throw inputError('limit', `a command may have ${LONGEST_LINE} characters at most`);
    const [name, argument] = splitWord(line.trim());
    if (name === '' || /^[#;]/.test(name)) return undefined;
    const command = this.find(name);
    const [, parameters] = splitWord(command.usage);
    if (argument === '' ? /^[A-Z]/.test(parameters) : parameters === '')
      throw inputError('bad-argument', `write ${command.usage}`);
    return command.run(this, argument);
  }

  repeats(line: string): boolean {
    return this.commands.get(splitWord(line.trim())[0].toLowerCase())?.repeats ?? false;
  }

  /** The words that could stand for the last word of a line, and that word. */
  complete(line: string): [candidates: string[], word: string] {
    const word = /[^\s[(&!~+*:=]*$/.exec(line.slice(-256))?.[0] ?? '';
    const isFirst = line.trimStart() === word;
    const words = isFirst
      ? this.names
      : this.commands.get(splitWord(line.trim())[0].toLowerCase())?.words?.(this);
    const candidates = [...new Set(words)].filter((each) =>
      each.toLowerCase().startsWith(word.toLowerCase()),
    );
    return [candidates.sort(), word];
  }

  private get names(): string[] {
    return Object.values(this.groups).flat().map(nameOfCommand);
  }

  private find(name: string): ConsoleCommand {
    const command = this.commands.get(name.toLowerCase());
    if (command) return command;
    throw inputError(
      'unknown-command',
      `unknown command '${name}'`,
      undefined,
      didYouMean(name, this.names) ?? "try 'help'",
    );
  }

  private help(name: string): void {
    if (name) {
      const { usage, summary, aliases } = this.find(name);
      return [usage, `  ${summary}.`, ...(aliases ? [`  Also: ${aliases.join(', ')}`] : [])].forEach(
        this.write,
      );
    }
    for (const [topic, commands] of Object.entries(this.groups)) {
      this.write(topic);
      tabulate(commands.map(({ usage, summary }) => [`  ${usage}`.padEnd(25), summary])).forEach(this.write);
    }
  }
}
