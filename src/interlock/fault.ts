/** One reason why the robot may not navigate, and how hard to react. */
export interface Fault {
  source: string;
  /** Stays the same while only an age in `text` changes. */
  kind: string;
  text: string;
  /** What would end it, to follow "It needs ...". */
  remedy: string;
  /** When it began, on the monotonic clock. */
  since: number;
  allowsRamp: boolean;
  allowsManual: boolean;
}

export type Reaction = Pick<Fault, 'allowsRamp' | 'allowsManual'>;

/** Zero at once, and nobody drives. */
export const HARD_STOP: Reaction = { allowsRamp: false, allowsManual: false };

/** Milliseconds as people read them in a reason. */
export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
