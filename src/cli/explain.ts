import { parseArgs } from 'node:util';
import { robotNamedIn } from '../config/rosArgs.js';
import { UserError } from '../config/userError.js';
import { explainIncident } from '../tools/explain/explainIncident.js';
import { findIncident } from '../tools/explain/findIncident.js';
import { formatExplanation } from '../tools/explain/formatExplanation.js';
import { defaultIncidentFolder } from '../formats/incidentFolder.js';
import { readIncident } from '../tools/explain/readIncident.js';

export const help = `Usage: safety-controller explain [--all] [--json] [FILE | FOLDER]

Prints why a recorded stop happened: the chain from its root cause, budgets, rules and timeline. A folder
stands for the latest incident in it; the default is the controller's default incident_dir.
It exits with 1 if the file is cut short, damaged or not an incident. It needs no ROS.
Where robots share the folder, --ros-args -r __ns:=/robot1 picks one.

  --all   Add the statechart's inner transitions, and all of Nav2's replies, to the timeline.
  --json  Print one JSON object, which also has the controller's parameters.

Example:
  safety-controller explain ~/.ros/nav2_safety_controller/incidents`;

export async function main(args: string[], rosArgs: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    options: { all: { type: 'boolean' }, json: { type: 'boolean' } },
    allowPositionals: true,
  });
  if (positionals.length > 1)
    throw new UserError(`explain takes one file, not ${positionals.length}`);
  const incident = await readIncident(
    await findIncident(positionals[0] ?? defaultIncidentFolder(), robotNamedIn(rosArgs)),
  );
  const explanation = explainIncident(incident);
  console.log(
    values.json ? JSON.stringify(explanation, null, 2) : formatExplanation(explanation, values.all),
  );
  if (incident.ending === 'whole') return 0;
  throw new UserError(`${incident.path} is ${incident.ending}`);
}
