import { CAUSES_TOPIC, writeCauseReport } from '../formats/causes.js';
import { createParameterisedNode } from '../ros/parameterisedNode.js';
import { followTopic } from '../ros/followTopic.js';
import { BEST_EFFORT, RELIABLE, type Closable, type RosNode } from '../ros/rosNode.js';
import { BOOL, encodeBool, encodeString, STRING } from '../ros/stdMessages.js';
import { createRobotState } from './robotState.js';
import { ROBOT_STATE_NODE, robotStateParameters } from './robotStateParameters.js';

const GRAPH_POLL_MS = 500;
const FLUSH_MS = 200;

/** Starts the node that publishes `robot_state` and `autonomous_mode`. Close it before the node that it is `beside`. */
export async function startRobotState(
  rosArgs: readonly string[],
  beside?: RosNode,
): Promise<Closable> {
  const { node, parameters } = await createParameterisedNode(
    ROBOT_STATE_NODE,
    robotStateParameters,
    rosArgs,
    beside,
  );
  const diagnostics = node.publisher('diagnostic_msgs/msg/DiagnosticArray', CAUSES_TOPIC);
  // It must not say "active" while it cannot be told otherwise.
  node.denials.beStrict();
  const statePublisher = node.publisher(STRING, 'robot_state');
  const modePublisher = node.publisher(BOOL, 'autonomous_mode');
  const robot = createRobotState({
    autonomous: parameters.autonomous_mode,
    startUpTime: parameters.start_up_time * 1000,
    heartbeatTimeout: parameters.heartbeat_timeout * 1000,
    deadmanTimeout: parameters.deadman_timeout * 1000,
    resumeDelay: parameters.resume_delay * 1000,
    period: 1000 / parameters.publish_rate,
    log: node.log,
    timer: node.timer,
    resolve: (topic) => node.resolve(topic),
    report(report) {
      const status = [writeCauseReport(node.name, report)];
      diagnostics.publish({ header: { stamp: node.now() }, status });
    },
    // State first: a switch out of manual driving must never read as active and autonomous.
    publish({ state, autonomous }) {
      statePublisher.publishRaw(encodeString(state));
      modePublisher.publishRaw(encodeBool(autonomous));
    },
  });

  const heartbeats = (['safety', 'warning'] as const).map((name) =>
    followTopic(node, BOOL, `${name}/heartbeat`, ({ data }) => robot.hearHeartbeat(name, data)),
  );
  const poll = setInterval(() => heartbeats.forEach((topic) => topic.refresh()), GRAPH_POLL_MS);

  // These are volatile, so that an old latched command cannot move a restarted robot.
  node.subscribe(STRING, 'set_state', RELIABLE, ({ data }) => robot.setState(data));
  node.subscribe(STRING, 'set_mode', RELIABLE, ({ data }) => robot.setMode(data));
  node.subscribe(BOOL, 'deadman_button', BEST_EFFORT, ({ data }) => robot.hearDeadman(data));

  return {
    close() {
      clearInterval(poll);
      robot.stop();
      for (const publisher of [statePublisher, diagnostics]) publisher.flush(FLUSH_MS);
      node.close();
    },
  };
}
