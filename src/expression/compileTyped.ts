import { fail } from './errors.js';
import { evaluate, type Variables } from './evaluate.js';
import { evaluateWarily } from './evaluateWarily.js';
import { createBudget, LIMITS } from './limits.js';
import { parseLambda } from './parse.js';
import type { Node } from './syntax.js';
import type { Finding } from './typing/notes.js';
import { typeCheck, type Purpose } from './typing/typeCheck.js';
import { ANY_MESSAGE, type Type } from './typing/types.js';
import { validate } from './validate.js';
import { fromMessage, type Value } from './values.js';

export interface CompileOptions {
  /** The work allowed for one message. */
  steps?: number;
  /** Compare a NaN as Python does, and as the tools whose files we import did. */
  ignoresNaN?: boolean;
  /** Only warn of what would be refused, and give Python's results, as those tools did. */
  onlyWarns?: boolean;
  /** The type of `msg`; by default a message of which nothing is known. */
  type?: Type;
}

/** What conditions and values share: they are checked against the type of their message. */
export interface Typed<Self> {
  readonly source: string;
  /** What is wrong with it, as far as the type is known. */
  readonly findings: readonly Finding[];
  /** The refusals among those, as one text. While there is one, every evaluation throws it. */
  readonly refusal: string | undefined;
  /** The same expression for messages of this type, whose constants it can then use. */
  forType(type: Type): Self;
}

interface Compiled extends Omit<Typed<never>, 'forType'> {
  parameter: string;
  body: Node;
  variablesOf: (message: unknown) => Variables;
  run: (message: unknown) => Value;
}

/** Throws `ExpressionError`, a `UserError`, for anything outside the language. */
export function compileTyped(source: string, purpose: Purpose, options: CompileOptions): Compiled {
  const { steps = LIMITS.steps, type = ANY_MESSAGE } = options;
  const { parameter, body } = parseLambda(source);
  validate(body, [parameter]);
  const findings = typeCheck(source, { parameter, body }, type, purpose).map((finding): Finding =>
    options.onlyWarns ? { ...finding, type: 'warning' } : finding,
  );
  const refusals = findings.filter((it) => it.type === 'refusal').map(({ text }) => text);
  const refusal = refusals.join('; and ') || undefined;
  const variablesOf = (message: unknown): Variables => new Map([[parameter, fromMessage(message)]]);
  const compute = options.ignoresNaN ? evaluate : evaluateWarily;
  const run = (message: unknown): Value =>
    refusal ? fail(refusal) : compute(body, variablesOf(message), createBudget(steps));
  return { source, findings, refusal, parameter, body, variablesOf, run };
}
