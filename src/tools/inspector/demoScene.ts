/** Metres, in the simulated room. */
export interface Point {
  x: number;
  y: number;
}

export interface DemoButton {
  id: string;
  label: string;
  /** The heading that it stands under, such as `Inputs` or `Nav2`. */
  group: string;
  /** Whether its fault holds. Left out for a button that acts once. */
  isOn?: boolean;
}

/** What the demo adds to the page. */
export interface DemoScene {
  buttons: DemoButton[];
  /** `heading` is in radians, anticlockwise from x. */
  robot: Point & { heading: number };
  /** The waypoints of the patrol. The map is scaled to hold them and the robot. */
  route: Point[];
  /** Where Nav2 is taking the robot now. */
  goal: Point | null;
  /** Somebody near the robot, with the distances at which it slows and holds for them. */
  person?: (Point & { zones: { slow: number; hold: number } }) | null;
  /** A dock's face, and how far the robot's front field reaches. */
  dock?: (Point & { heading: number; field: number }) | null;
}

/** Between the demo and the inspector that it started, over Node's IPC channel. */
export type ToInspector = { type: 'scene'; scene: DemoScene };
export type ToDemo = { type: 'listening'; url: string } | { type: 'press'; id: string };
