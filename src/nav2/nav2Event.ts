import type { ServerState } from './serverState.js';

/** Something that was asked of Nav2 or learnt about it. `text` is for the journal. */
export type Nav2Event =
  | { type: 'transition'; server: string; from: ServerState; to: ServerState; text: string }
  | { type: 'goals'; action: string; liveGoals: number; wasAborted: boolean; text: string }
  | { type: 'actionFound'; action: string; text: string }
  | { type: 'cancelled'; action: string; goals: number; text: string }
  /** One that changes Nav2. */
  | { type: 'request'; text: string }
  | { type: 'custody'; isWithheld: boolean; text: string }
  | { type: 'note' | 'problem'; text: string };

export type Tell = (event: Nav2Event) => void;

/** Whatever changes Nav2, or keeps us from changing it, is in the log at the default level. */
export function logLevelOf(event: Nav2Event): 'debug' | 'info' | 'warn' {
  switch (event.type) {
    case 'problem':
      return 'warn';
    case 'request':
      return 'info';
    case 'cancelled':
      return event.goals > 0 ? 'info' : 'debug';
    case 'custody':
      return event.isWithheld ? 'info' : 'debug';
    default:
      return 'debug';
  }
}
