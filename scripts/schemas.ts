import * as z from 'zod';
import { boardFields, partName } from '../src/board/board-config.js';
import { PART_TYPES } from '../src/parts/catalog.js';
import { scenarioFields } from '../src/tools/scenario/scenario-file.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What users write, in the draft that editors know best. */
export function jsonSchema(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
}

const parts = PART_TYPES.map(({ type, summary, fields }) =>
  z.strictObject({ type: z.literal(type), name: partName, ...fields.shape }).describe(summary),
);
const board = boardFields.extend({
  parts: z
    .array(z.union(parts))
    .optional()
    .describe(boardFields.shape.parts.description ?? ''),
});
const inlineBoard = z
  .union([z.string(), board])
  .optional()
  .describe(scenarioFields.shape.board.description ?? '');

export const SCHEMAS = {
  board: { title: 'em78 board file', ...jsonSchema(board) },
  scenario: { title: 'em78 scenario file', ...jsonSchema(scenarioFields.extend({ board: inlineBoard })) },
};
