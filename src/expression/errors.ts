import { UserError } from '../config/userError.js';

/** The text is not in the supported subset of Python. Thrown when compiling, never later. */
export class ExpressionError extends UserError {
  override readonly name = 'ExpressionError';

  constructor(reason: string, offset?: number) {
    super(offset === undefined ? reason : `${reason} (at character ${offset + 1})`);
  }
}

/** Python would have raised on this message, or a limit was reached. Treat it as a fault. */
export class EvaluationError extends Error {
  override readonly name = 'EvaluationError';
}

/** The expression needs more work on this message than it is allowed. */
export class StepLimitError extends EvaluationError {}

export function fail(reason: string): never {
  throw new EvaluationError(reason);
}
