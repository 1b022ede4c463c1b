/** Something that was asked of Nav2 or learnt about it. `text` is for the journal. */
export type Nav2Event =
  | { type: 'transition'; text: string }
  | { type: 'goals'; isAnyLive: boolean; text: string }
  | { type: 'actionFound'; text: string }
  | { type: 'cancelled'; goals: number; text: string }
  | { type: 'note' | 'problem'; text: string };

export type Tell = (event: Nav2Event) => void;
