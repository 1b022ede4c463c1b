import type { Pose } from '../../ros/messages.js';
import { createFrameTree, type FrameTree, type Transform } from './frameTree.js';
import { compose, IDENTITY, invert } from './pose.js';
import type { Scan } from './scanReturns.js';
import type { Feed, Senses, Source } from './senses.js';

const TF = 'tf2_msgs/msg/TFMessage';
/** As in Nav2's maps. */
const OCCUPIED = 65;
const MOST_RAYS = 90;
const MOST_STEPS = 1000;

/** A nav_msgs/OccupancyGrid. */
interface Grid {
  header: { frame_id: string };
  info: { resolution: number; width: number; height: number; origin: Pose };
  data: Int8Array;
}

/** What a lidar should see, by the map and its place on it. */
export interface MappedView {
  /** Whether any beam meets an obstacle within this range. Undefined while that cannot be told. */
  hasObstacle(scan: Scan, within: number): boolean | undefined;
  close(): void;
}

export function createMappedView(senses: Senses, lidarFrame: string): MappedView {
  const feeds: Feed[] = [];
  let grid: Grid | undefined;
  let tree: FrameTree | undefined;

  function follow(topic: string, message_type: string, hear: (message: unknown) => void): void {
    // Not shared, since a latched message goes only to a new subscription.
    const source: Source = { topic, message_type, urgency: 'none', duty_cycle: {} };
    feeds.push(senses.watch(source, (sample) => hear(sample.decode())));
  }

  function followFrames(mapFrame: string): FrameTree {
    const frames = createFrameTree(mapFrame, lidarFrame);
    for (const topic of ['tf', 'tf_static']) {
      follow(topic, TF, (message) => {
        for (const each of (message as { transforms: Transform[] }).transforms)
          frames.hear(each, topic === 'tf_static', 0);
      });
    }
    return frames;
  }

  follow('map', 'nav_msgs/msg/OccupancyGrid', (message) => {
    const map = message as Grid;
    // A map with nothing on it is what SLAM makes of a blind lidar.
    grid = map.data.some((cell) => cell >= OCCUPIED) ? map : undefined;
    tree ??= followFrames(map.header.frame_id);
  });

  return {
    hasObstacle({ ranges, angle_min, angle_increment }, within) {
      const place = tree?.chain()?.pose();
      if (!grid || !place) return undefined;
      const lidar = compose(invert(grid.info.origin), place);
      for (let beam = 0; beam < ranges.length; beam += Math.ceil(ranges.length / MOST_RAYS)) {
        if (meetsObstacle(grid, lidar, angle_min + beam * angle_increment, within)) return true;
      }
      return false;
    },
    close: () => feeds.forEach((feed) => feed.close()),
  };
}

function meetsObstacle({ info, data }: Grid, lidar: Pose, angle: number, range: number): boolean {
  const tip = { x: range * Math.cos(angle), y: range * Math.sin(angle), z: 0 };
  const [from, to] = [lidar.position, compose(lidar, { ...IDENTITY, position: tip }).position];
  const steps = Math.min(MOST_STEPS, (2 * range) / info.resolution);
  for (let step = 0; step <= steps; step++) {
    const column = Math.floor((from.x + ((to.x - from.x) * step) / steps) / info.resolution);
    const row = Math.floor((from.y + ((to.y - from.y) * step) / steps) / info.resolution);
    const cell = column >= 0 && column < info.width ? data[row * info.width + column] : undefined;
    if (cell !== undefined && cell >= OCCUPIED) return true;
  }
  return false;
}
