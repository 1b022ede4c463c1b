import { inspect } from 'node:util';
import { messageOf } from '../../config/userError.js';
import type { Level } from '../engine/probe.js';
import { compileExpression } from '../../expression/index.js';

/** The fault that a reaction runs for, as it stood when the reaction started. */
export interface Occasion {
  check: string;
  level: Level;
  reason: string;
  /** The last message on the check's topic, if there is one. */
  message: unknown;
}

/** Fills `{check}`, `{level}`, `{reason}`, and `{}` or `{0}` from `args`, in one pass. */
export function fillIn(template: string, args: readonly string[], occasion: Occasion): string {
  let next = 0;
  return template.replace(/\{(check|level|reason|\d*)\}/g, (slot, key: string) => {
    if (key === 'check' || key === 'level' || key === 'reason') return occasion[key];
    const source = args[key === '' ? next++ : Number(key)];
    if (source === undefined) return slot;
    try {
      const value = compileExpression(source).value(occasion.message);
      return typeof value === 'string' ? value : inspect(value);
    } catch (error) {
      return `<${messageOf(error)}>`;
    }
  });
}
