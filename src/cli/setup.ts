import { parseArgs } from 'node:util';
import { chosenRuntime } from '../setup/runtime.js';
import { refreshMessages, setUpRuntime } from '../setup/setUpRuntime.js';

export const help = `Usage: safety-controller setup [--quiet] [--demo | --messages]

Prepares rclnodejs for the sourced ROS 2 (Humble or later). With none sourced, it first installs
ROS 2 from pinned wheels. It takes a few minutes once, and resumes if it was interrupted.

  --quiet      print nothing if there is nothing to do
  --demo       only what the demo needs
  --messages   only follow changed message definitions

  SAFETY_CONTROLLER_CACHE       where runtimes are kept (default ~/.cache/nav2-safety-controller)
  SAFETY_CONTROLLER_DISTRO      the wheels to use: jazzy (default) or kilted
  SAFETY_CONTROLLER_DOWNLOADS   a folder of downloads, to set up with no network

Example:
  source /opt/ros/jazzy/setup.bash && safety-controller setup`;

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      quiet: { type: 'boolean' },
      demo: { type: 'boolean' },
      messages: { type: 'boolean' },
    },
  });
  const runtime = chosenRuntime();
  if (values.messages) await refreshMessages(runtime);
  else await setUpRuntime(runtime, values.demo ? 'demo' : 'everything');
  if (!values.quiet && !values.messages) {
    console.log(`ROS 2 ${runtime.distro} (${runtime.type}) is ready in ${runtime.folder}`);
  }
  return 0;
}
