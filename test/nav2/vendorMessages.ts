import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');

/** Of each vendor's message, the fields that its preset reads. */
const PACKAGES = {
  irobot_create_msgs: {
    WheelStatus: ['bool wheels_enabled'],
    HazardDetection: ['uint8 type'],
    HazardDetectionVector: ['HazardDetection[] detections'],
  },
  neo_msgs2: {
    EmergencyStopState: [
      ...['bool emergency_button_stop', 'bool scanner_stop', 'bool software_stop'],
      'int16 emergency_state',
    ],
  },
  protective_stop_msg: { ProtectiveStopHeartbeat: ['bool stop'] },
  scout_msgs: { ScoutStatus: ['uint8 vehicle_state', 'uint8 control_mode'] },
  sick_safetyscanners2_interfaces: {
    OutputPaths: ['bool[] status', 'bool[] is_safe', 'bool[] is_valid'],
  },
  spot_msgs: { EStopState: ['uint8 state'], EStopStateArray: ['EStopState[] estop_states'] },
};

function build(name: string): string {
  const digest = createHash('sha256').update(JSON.stringify(PACKAGES[name])).digest('hex');
  const runtime = basename(process.env.SAFETY_CONTROLLER_RUNTIME);
  const folder = join(ROOT, 'node_modules/.cache/vendors', runtime, name + digest.slice(0, 8));
  const [source, scratch, prefix] = ['source', 'build', 'install'].map((it) => join(folder, it));
  if (existsSync(join(scratch, 'install_manifest.txt'))) return prefix;

  mkdirSync(join(source, 'msg'), { recursive: true });
  for (const [type, fields] of Object.entries(PACKAGES[name]))
    writeFileSync(join(source, 'msg', `${type}.msg`), `${fields.join('\n')}\n`);
  writeFileSync(
    join(source, 'CMakeLists.txt'),
    `cmake_minimum_required(VERSION 3.20)
     project(${name} C CXX)
     include("${ROOT}/runtime/interfaces/generate.cmake")`,
  );
  writeFileSync(
    join(source, 'package.xml'),
    `<package format="3"><name>${name}</name><version>0.0.0</version><description>A mock</description>
     <maintainer email="a@example.invalid">a</maintainer><license>Apache-2.0</license>
     <member_of_group>rosidl_interface_packages</member_of_group></package>`,
  );
  const python = execFileSync('sh', ['-c', 'command -v python3'], { encoding: 'utf8' }).trim();
  execFileSync('cmake', [
    ...['-S', source, '-B', scratch, '-Wno-dev', '-DBUILD_TESTING=OFF', '-DWITHOUT_CPP=ON'],
    ...[`-DCMAKE_INSTALL_PREFIX=${prefix}`, `-DPython3_EXECUTABLE=${python}`],
  ]);
  execFileSync('cmake', ['--build', scratch, '--target', 'install', '-j', '2']);
  return prefix;
}

/** Builds the packages that a vendor's signals need. Returns the environment in which they are sourced. */
export function withVendorMessages({ signals }): NodeJS.ProcessEnv {
  const names = new Set(Object.values(signals).map(({ type }) => type.split('/')[0]));
  const prefixes = [...names].filter((name) => name in PACKAGES).map(build);
  const pythonFolders = (prefix) =>
    readdirSync(prefix, { recursive: true }).filter((path) => /(site|dist)-packages$/.test(path));
  const before = (variable, folders) => ({
    [variable]: [...folders, process.env[variable]].filter(Boolean).join(':'),
  });
  return {
    ...before('AMENT_PREFIX_PATH', prefixes),
    ...before(
      'LD_LIBRARY_PATH',
      prefixes.map((prefix) => join(prefix, 'lib')),
    ),
    ...before(
      'PYTHONPATH',
      prefixes.flatMap((prefix) => pythonFolders(prefix).map((it) => join(prefix, it))),
    ),
  };
}
