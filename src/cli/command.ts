/** What each file in this folder exports, apart from the dispatcher and its helpers. */
export interface Command {
  /** Printed for `--help`. It ends with an example. */
  help: string;
  /** Resolves to the exit code. `rosArgs` is everything from `--ros-args` on. */
  main(args: string[], rosArgs: string[]): Promise<number>;
}
