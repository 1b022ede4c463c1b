import { once } from 'node:events';
import type { DemoScene, ToDemo, ToInspector } from './demoScene.js';

const SCENE_LOST_AFTER_MS = 2000;

export interface Demo {
  scene: () => DemoScene | undefined;
  press: (id: string) => boolean;
  announce(url: string): void;
  ended: Promise<unknown>;
}

/** The other end of `spawnInspector`. Nothing unless a parent process opened a channel to us. */
export function joinDemo(): Demo | undefined {
  if (!process.send) return undefined;
  // A parent that has gone is noticed through `ended`.
  const tell = (message: ToDemo): void => void process.send?.(message, undefined, {}, () => {});
  let latest: { scene: DemoScene; at: number } | undefined;
  process.on('message', ({ scene }: ToInspector) => (latest = { scene, at: performance.now() }));
  const scene = (): DemoScene | undefined =>
    latest && performance.now() - latest.at < SCENE_LOST_AFTER_MS ? latest.scene : undefined;

  return {
    scene,
    press(id) {
      const exists = scene()?.buttons.some((button) => button.id === id) ?? false;
      if (exists) tell({ type: 'press', id });
      return exists;
    },
    announce: (url) => tell({ type: 'listening', url }),
    ended: process.connected ? once(process, 'disconnect') : Promise.resolve(),
  };
}
