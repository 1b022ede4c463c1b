import type { RosNode } from '../../ros/rosNode.js';
import { followTelemetry } from '../status/followTelemetry.js';
import { createTimeline } from './timeline.js';
import type { Frame } from './view.js';
import { watchNeighbours } from './watchNeighbours.js';

/** Listens to the robot. Returns a function that makes the source of frames for one more browser. */
export function watchLive(node: RosNode): () => () => Frame {
  const timeline = createTimeline();
  const neighbours = watchNeighbours(node);
  // The controller may be on a host whose clock differs from ours.
  let toControllerClock = Date.now() - performance.now();

  const telemetry = followTelemetry(node, (snapshot) => {
    toControllerClock = snapshot.time - performance.now();
    timeline.hear(snapshot);
  });

  return () => {
    const news = timeline.follow();
    return () => {
      const link = telemetry.link();
      return {
        now: performance.now() + toControllerClock,
        link:
          link.type === 'live'
            ? { ...link, snapshot: { ...link.snapshot, events: [], stops: [] } }
            : link,
        ...neighbours(),
        ...news(),
      };
    };
  };
}
