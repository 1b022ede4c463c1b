import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { qualify } from '../../ros/graph.js';

const INTERPRETER = /^(python[\d.]*|node)$/;

/**
 * The processes on this host that run a node of our ROS domain. ROS does not tell, so this goes by
 * the command line: `__node:=`, as launch files give it, or else the name of the executable.
 */
export function findNodeProcesses(name: string): number[] {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 1 && pid !== process.pid && pid !== process.ppid)
    .filter((pid) => {
      try {
        return runsNode(pid, name);
      } catch {
        return false; // It has ended, or is another user's.
      }
    });
}

function runsNode(pid: number, name: string): boolean {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const argv = read('cmdline').split('\0');
  const ruleFor = (key: RegExp): string | undefined =>
    argv.find((arg) => key.test(arg))?.replace(key, '');

  const program = INTERPRETER.test(basename(argv[0] ?? '')) ? argv[1] : argv[0];
  // `ros2 run` has the node's arguments too, but the node is its child.
  if (basename(program ?? '') === 'ros2') return false;
  const nodeName = ruleFor(/^__(node|name):=/) ?? basename(program ?? '', '.py');
  const fullName = qualify(ruleFor(/^__ns:=/) ?? '/', nodeName);
  if (fullName !== name) return false;

  const domain = /(?:^|\0)ROS_DOMAIN_ID=(\d*)/.exec(read('environ'))?.[1];
  const isOurDomain = Number(domain ?? 0) === Number(process.env.ROS_DOMAIN_ID ?? 0);
  return isOurDomain && read('maps').includes('/librcl.so');
}
