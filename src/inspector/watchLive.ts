import { BEST_EFFORT, type RosNode } from '../ros/RosNode.js';
import { followTelemetry } from '../telemetry/followTelemetry.js';
import { createTimeline } from './createTimeline.js';
import { createWatchList } from './createWatchList.js';
import type { Frame } from './View.js';

/** Listens to the robot. Returns a function that makes the source of frames for one more browser. */
export function watchLive(node: RosNode): () => () => Frame {
  const timeline = createTimeline();
  const watchList = createWatchList(node.namespace);
  // The controller may be on a host whose clock differs from ours.
  let toControllerClock = Date.now() - performance.now();

  const telemetry = followTelemetry(node, (snapshot) => {
    toControllerClock = snapshot.time - performance.now();
    timeline.hear(snapshot);
  });
  node.subscribe('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', BEST_EFFORT, ({ status }) =>
    watchList.hear(status, performance.now()),
  );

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
        ...watchList.read(performance.now()),
        ...news(),
      };
    };
  };
}
