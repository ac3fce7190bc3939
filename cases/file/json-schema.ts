import * as z from 'zod/mini';
import { caseSchema } from './schema.ts';

/** The JSON Schema with which editors complete and check case files. */
export function caseJsonSchema(): object {
  return { title: 'Eddyline case', ...z.toJSONSchema(caseSchema, { io: 'input', target: 'draft-7' }) };
}
