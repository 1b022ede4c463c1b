import { z } from 'zod';
import { ROS_NAME } from '../../config/parameter.js';
import { messageOf } from '../../config/userError.js';
import { compileCondition, compileExpression } from '../../expression/index.js';

/** Node's timers overflow after 24 days. */
const LONGEST = 1_000_000;

export const seconds = z.number().min(0).max(LONGEST);
export const positiveSeconds = z.number().positive().max(LONGEST);
export const hertz = z.number().positive().max(100_000);
export const label = z.string().min(1);

export const rosName = z.string().regex(ROS_NAME, 'must be a ROS name (letters, digits, _ and /)');

export const interfaceName = (kind: 'msg' | 'srv' | 'action'): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .regex(new RegExp(`^\\w+/${kind}/\\w+$`), `must look like package/${kind}/Name`)
    .optional()
    .describe('Found from the graph if left out');

const compiledBy = (compile: (source: string) => unknown): z.ZodString =>
  z.string().superRefine((source, context) => {
    try {
      compile(source);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
    }
  });

export const expression = compiledBy(compileExpression);
export const condition = compiledBy((source) => compileCondition(source, true));

export const program = {
  command: z.array(z.string()).min(1).describe('The program and its arguments; no shell is used'),
  cwd: label.optional().describe("Where it runs; by default this file's folder"),
};

export const userModule = {
  path: label.describe('A JavaScript module, relative to this file'),
  export: label.default('default').describe('The function to call'),
  options: z.record(z.string(), z.unknown()).default({}).describe('Handed to the function'),
};
