import type { RosNode } from '../../ros/rosNode.js';
import { followTelemetry } from '../status/followTelemetry.js';
import { createTimeline } from './timeline.js';
import type { Frame } from './view.js';
import { watchNeighbours } from './watchNeighbours.js';

export interface Live {
  /** Makes the source of frames for one more browser. */
  openFeed(): () => Frame;
  /** Where the controller last said that it records. Empty if it has not. */
  incidentFolder(): string;
}

/** Listens to the robot. */
export function watchLive(node: RosNode): Live {
  let incidentFolder = '';
  const timeline = createTimeline();
  const neighbours = watchNeighbours(node);
  // The controller may be on a host whose clock differs from ours.
  let toControllerClock = Date.now() - performance.now();

  const telemetry = followTelemetry(node, (snapshot) => {
    toControllerClock = snapshot.time - performance.now();
    incidentFolder = snapshot.incidentFolder;
    timeline.hear(snapshot);
  });

  function openFeed(): () => Frame {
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
  }

  return { openFeed, incidentFolder: () => incidentFolder };
}
