/** What only a replay has. */
export interface Playback {
  start: number;
  end: number;
  trigger: number;
  seek: (time: number) => void;
}
