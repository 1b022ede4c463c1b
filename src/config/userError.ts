/** A problem that the user can fix. Its message is printed as it is, with no stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
}

/** The text of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A refused file's warnings go with the refusal, so that all can be mended at once. */
export class RefusalWithWarnings extends UserError {
  constructor(
    refusals: readonly string[],
    readonly warnings: readonly string[],
  ) {
    super(refusals.join('\n'));
  }
}
