import { LATCHED } from '../../src/ros/rosNode.js';
import { adding, type RealWorld } from './realWorld.js';

const PERIOD_MS = 50;

/** A scanner's two fields. */
export const withFields = adding(
  'safety_controller',
  'rules:',
  '  protective: { topic: fields, fault_when: msg.data >= 2, reaction: hold, clear_time: 0.1 }',
  '  near: { topic: fields, fault_when: msg.data >= 1, reaction: slow, max_linear_speed: 0.2, max_angular_speed: 1.0, clear_time: 0.1 }',
);

export interface Holds {
  /** Where a person stands. */
  setField(field: 'clear' | 'near' | 'protective'): void;
  /** The operator's pause. */
  call(service: 'hold' | 'resume'): Promise<void>;
  /** Each change of `~/permission`, with the time at which it was sent. */
  permissions: { word: string; at: number }[];
  /** Resolves to the time at which the present permission began, once it is this. */
  untilPermission(word: string): Promise<number>;
}

/** Gives a world the means to hold its robot. Call it before the robot is first allowed to drive. */
export function holdsIn({ node, sandbox }: RealWorld): Holds {
  const fields = node.publisher('std_msgs/msg/Int32', 'fields');
  const client = (name: string) => node.client('std_srvs/srv/Trigger', `safety_controller/${name}`);
  const services = { hold: client('hold'), resume: client('resume') };
  const permissions: Holds['permissions'] = [];
  let data = 0;

  sandbox.every(PERIOD_MS, () => fields.publish({ data }));
  node.subscribe(
    'std_msgs/msg/String',
    'safety_controller/permission',
    { ...LATCHED, depth: 100 },
    ({ data: word }, { sentAt }) => {
      if (word !== permissions.at(-1)?.word) permissions.push({ word, at: sentAt });
    },
  );

  return {
    permissions,
    setField(field) {
      data = ['clear', 'near', 'protective'].indexOf(field);
      fields.publish({ data });
    },
    async call(service) {
      await sandbox.until(`~/${service}`, () => services[service].isReady());
      const { success, message } = await services[service].call({}, 10_000);
      if (!success) throw new Error(`~/${service} was refused: ${message}`);
    },
    untilPermission: (word) =>
      sandbox.until(
        () => `the permission ${word}, not ${permissions.at(-1)?.word}`,
        () => permissions.at(-1)?.word === word && permissions.at(-1)!.at,
      ),
  };
}
