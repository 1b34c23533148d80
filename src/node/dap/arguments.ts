import * as z from 'zod';

// The requests that the adapter answers, with the arguments that it reads. Clients add others, which are dropped.

const none = z.object({});
const count = z.int().min(0);
const text = z.string().optional();
const flag = z.boolean().optional();

const launch = z.object({
  program: z.string().min(1),
  scenario: text,
  board: text,
  stopOnEntry: flag,
  noDebug: flag,
});
const source = z.object({ path: text, sourceReference: z.int().optional() });
const conditions = { condition: text, hitCondition: text };
const thread = z.object({ threadId: z.int().optional() });
const frame = z.object({ frameId: z.int().optional() });
const step = thread.extend({ granularity: text });
const memory = { memoryReference: z.string(), offset: z.int().default(0) };

function breakpoints<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodDefault<z.ZodArray<z.ZodObject<Shape & typeof conditions>>> {
  return z.array(z.object({ ...shape, ...conditions })).default([]);
}

export const REQUESTS = {
  initialize: z.object({
    linesStartAt1: z.boolean().default(true),
    columnsStartAt1: z.boolean().default(true),
    pathFormat: z.enum(['path', 'uri']).default('path'),
    supportsInvalidatedEvent: flag,
  }),
  launch,
  restart: z.object({ arguments: launch.optional() }),
  configurationDone: none,
  terminate: none,
  disconnect: none,
  setBreakpoints: z.object({
    source,
    breakpoints: z.array(z.object({ line: count, logMessage: text, ...conditions })).optional(),
    lines: z.array(count).default([]),
  }),
  setFunctionBreakpoints: z.object({ breakpoints: breakpoints({ name: z.string() }) }),
  setInstructionBreakpoints: z.object({
    breakpoints: breakpoints({ instructionReference: z.string(), offset: z.int().default(0) }),
  }),
  setDataBreakpoints: z.object({
    breakpoints: breakpoints({
      dataId: z.string(),
      accessType: z.enum(['read', 'write', 'readWrite']).default('write'),
    }),
  }),
  setExceptionBreakpoints: z.object({ filters: z.array(z.string()).default([]) }),
  dataBreakpointInfo: frame.extend({ name: z.string(), variablesReference: count.optional() }),
  continue: thread,
  reverseContinue: thread,
  next: step,
  stepIn: step,
  stepOut: step,
  stepBack: step,
  pause: thread,
  threads: none,
  stackTrace: thread.extend({ startFrame: count.default(0), levels: count.default(0) }),
  exceptionInfo: none,
  source: z.object({ source: source.optional(), sourceReference: z.int().optional() }),
  scopes: frame,
  variables: z.object({ variablesReference: count }),
  setVariable: z.object({ variablesReference: count, name: z.string(), value: z.string() }),
  setExpression: frame.extend({ expression: z.string(), value: z.string() }),
  evaluate: frame.extend({ expression: z.string(), context: text, source: source.optional() }),
  completions: frame.extend({ text: z.string(), column: count, line: count.optional() }),
  readMemory: z.object({ ...memory, count }),
  writeMemory: z.object({ ...memory, data: z.base64(), allowPartial: flag }),
  disassemble: z.object({
    ...memory,
    instructionOffset: z.int().default(0),
    instructionCount: count.max(1 << 16),
  }),
};

export type Command = keyof typeof REQUESTS;
export type Arguments<Name extends Command> = z.output<(typeof REQUESTS)[Name]>;
