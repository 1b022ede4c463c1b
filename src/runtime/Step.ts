/**
 * Runs a program in the runtime's environment, with its output in the set-up log.
 * Rejects with a UserError that quotes the end of that output.
 */
export type Run = (command: string[]) => Promise<void>;

/** One part of a runtime. It is built again whenever its last finished build had other inputs. */
export interface Step {
  /** Names the stamp that records a finished build. */
  id: string;
  /** Shown while it runs. */
  title: string;
  /** Whatever the result depends on, apart from the pins in the runtime's key. */
  inputs: string;
  /** Set-up goes on without it, with a warning. */
  optional?: boolean;
  /** Must cope with whatever an interrupted attempt has left. */
  build(run: Run): Promise<void>;
}
