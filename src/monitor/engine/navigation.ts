/**
 * What the controller does. `starting`: it permits driving, but Nav2 is not up yet. `unknown`: no
 * controller is heard, and every check is judged.
 */
export type Navigation = 'stopped' | 'starting' | 'active' | 'held' | 'unknown';

/** Nav2 is up, as the controller has verified. */
export const isUp = (navigation: Navigation): boolean =>
  navigation === 'active' || navigation === 'held';

/** Nav2 may be down on purpose, and the robot cannot drive. */
export const isPaused = (navigation: Navigation): boolean =>
  navigation === 'stopped' || navigation === 'starting';
