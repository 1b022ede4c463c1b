/**
 * Runs a program in the runtime's environment, with its output in the set-up log.
 * Rejects with a UserError that quotes the end of that output.
 */
export type Run = (command: string[]) => Promise<void>;

export const succeeds = (command: Promise<void>): Promise<boolean> =>
  command.then(
    () => true,
    () => false,
  );

/** One part of a runtime. It is built again whenever its last finished build had other inputs. */
export interface Step {
  /** Names the stamp that records a finished build. */
  id: string;
  /** What it builds, for the line of progress. */
  name: string;
  /** Whatever the result depends on, apart from the pins in the runtime's key. */
  inputs: string;
  /** False if what it built has been deleted or has stopped working. */
  isIntact(): boolean;
  /** If it fails, set-up warns and goes on, and tries again only when its inputs change. */
  optional?: boolean;
  /** Must cope with whatever an interrupted attempt has left. */
  build(run: Run): Promise<void>;
}
