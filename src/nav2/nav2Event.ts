/** Something that was asked of Nav2 or learnt about it. `text` is for the journal. */
export type Nav2Event =
  | { type: 'transition'; text: string }
  | { type: 'goals'; action: string; isAnyLive: boolean; text: string }
  | { type: 'actionFound'; action: string; text: string }
  | { type: 'cancelled'; action: string; goals: number; text: string }
  | { type: 'note' | 'problem'; text: string };

export type Tell = (event: Nav2Event) => void;
