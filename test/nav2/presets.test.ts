import { test } from 'vitest';
import {
  expectEachSignalToAct,
  launchOnStandIn,
  rigAround,
  writeUsersFile,
} from '../robots/playLaunch.js';
import { SAMPLES } from '../robots/samples.js';
import { vendorOf } from '../robots/vendors.js';
import { DEFAULT_MONITOR, startBringup } from './realWorld.js';
import { withVendorMessages } from './vendorMessages.js';

test.for([...Object.keys(SAMPLES), 'husarion,deadman', 'turtlebot4,deadman'])(
  'on the Nav2 stand-in, %s drives and each signal acts',
  async (presets, context) => {
    const vendor = vendorOf(presets);
    const env = withVendorMessages(vendor);
    const rig = await rigAround(context, vendor);
    const safety_params_file = writeUsersFile(rig.sandbox, presets);
    launchOnStandIn(rig, vendor, { safety_preset: presets, safety_params_file }, env);
    await expectEachSignalToAct(rig, vendor, env);
  },
);

test.for(['clearpath,deadman', 'husarion,sick_scanner'])(
  "on real Nav2, the manual's %s drives and each signal acts",
  async (presets, context) => {
    const vendor = vendorOf(presets);
    const env = withVendorMessages(vendor);
    const rig = await rigAround(context, vendor);
    Object.assign(rig.sandbox.env, env);
    const args = {
      ...{ robot: presets, monitor_config: DEFAULT_MONITOR },
      safety_params_file: writeUsersFile(rig.sandbox, presets),
    };
    const system = await startBringup(rig.sandbox, args, (text) =>
      text
        .replace('topic: /scan', `topic: /${vendor.scan}`)
        .replace('{ type: scan }', `{ type: scan, topic: ${vendor.scan} }`),
    );
    context.onTestFinished(() => system.stop(), 30_000);
    await expectEachSignalToAct(rig, vendor, env);
  },
);
