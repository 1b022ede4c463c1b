import { messageOf } from '../../config/userError.js';
import type { DemoButton, DemoScene } from '../../tools/inspector/demoScene.js';
import type { SentGoal } from '../../ros/actionClient.js';
import { isStill, ORIGIN, STILL, type Point } from '../motion.js';
import { abandonGoal } from './abandonGoal.js';
import { FIELD_LENGTH } from './dock.js';
import { ZONES } from './person.js';
import { formatReport } from './report.js';
import { blockAndDock } from './scenarios.js';
import type { World } from './startWorld.js';
import { SWITCHES, type Switch } from './switches.js';

const CORNERS: Point[] = [
  { x: 4, y: 0 },
  { x: 4, y: 3 },
  { x: 0, y: 3 },
  { x: 0, y: 0 },
];
const PATROL_LOOPS = 1000;
/** Longer than the delay before a held key repeats. */
const NUDGE_MS = 600;
const NUDGES = {
  up: { label: 'Forward', velocity: { linear: 0.3, angular: 0 } },
  down: { label: 'Back', velocity: { linear: -0.3, angular: 0 } },
  left: { label: 'Left', velocity: { linear: 0, angular: 0.8 } },
  right: { label: 'Right', velocity: { linear: 0, angular: -0.8 } },
};

/** Everything that a person can do in the demo. A button's id is the name of its key. */
export interface Panel {
  scene(): DemoScene;
  /** Ignores an id that is not a button's. */
  press(id: string): void;
}

export function createPanel(world: World, print: (text: string) => void): Panel {
  const { controls, operator, observer, sandbox } = world;
  let sent: SentGoal | undefined;
  let nextCorner = 0;
  let corner = -1;
  let isDocking = false;
  let letGo: NodeJS.Timeout | undefined;
  sandbox.defer(() => clearTimeout(letGo));

  // A route does not say where it is going, but each of its legs is the next corner.
  observer.onHappening((happening) => {
    if (
      !isDocking &&
      happening.type === 'goal' &&
      happening.action === 'navigate_to_pose' &&
      happening.status === 'executing'
    ) {
      corner = nextCorner;
      nextCorner = (corner + 1) % CORNERS.length;
    }
  });

  async function send(goal: (route: Point[]) => Promise<SentGoal | undefined>): Promise<void> {
    if (observer.liveGoals().includes('follow_waypoints'))
      return print('the patrol is still running');
    if (isDocking) return print('the robot is still on its way to the dock');
    controls.dock.remove();
    sent = await goal([...CORNERS.slice(nextCorner), ...CORNERS.slice(0, nextCorner)]);
    if (!sent) print('Nav2 rejected the goal: it is inactive');
  }

  async function cancelSent(): Promise<void> {
    if (observer.liveGoals().length === 0) return;
    sent?.cancel();
    await sent?.ended;
  }

  async function dock(): Promise<void> {
    if (isDocking) return;
    if (observer.state() !== 'ACTIVE') return print('docking needs the controller to be ACTIVE');
    print('> A dock is in the way: the robot is blocked, backs away, and docks');
    isDocking = true;
    try {
      await cancelSent();
      await sandbox.until('the robot to stand', () => isStill(observer.robot().velocity));
      // The patrol goes on to the corner that it has not reached.
      nextCorner = Math.max(0, corner);
      print(formatReport(await blockAndDock(world)).join('\n'));
    } finally {
      isDocking = false;
    }
  }

  /** A patrol would go on to its next corner, and so adopt the orphan. */
  async function makeOrphan(): Promise<void> {
    print('> Orphan goal: the navigator aborts on the way to the farthest corner');
    if (observer.liveGoals().includes('follow_waypoints')) await cancelSent();
    controls.dock.remove();
    const { x, y } = observer.robot().pose;
    const distances = CORNERS.map((each) => Math.hypot(each.x - x, each.y - y));
    nextCorner = distances.indexOf(Math.max(...distances));
    await abandonGoal(world, CORNERS[nextCorner] ?? ORIGIN);
  }

  const buttons: (Omit<DemoButton, 'isOn'> & { isOn?(): boolean; act(): void | Promise<void> })[] =
    [
      {
        id: 'g',
        group: 'Nav2',
        label: 'Go to next corner',
        act: () => send(([first = { x: 0, y: 0 }]) => operator.goTo(first)),
      },
      {
        id: 'p',
        group: 'Nav2',
        label: 'Patrol',
        act: () => send((route) => operator.followRoute(route, PATROL_LOOPS)),
      },
      {
        id: 'w',
        group: 'Slow and hold',
        label: 'A person walks up',
        act() {
          print('> A person walks up, and away again');
          controls.person.visit();
        },
      },
      { id: 'k', group: 'Slow and hold', label: 'Back away and dock', act: dock },
      ...(Object.keys(SWITCHES) as Switch[]).map((name) => ({
        id: SWITCHES[name].key,
        group: SWITCHES[name].group,
        label: SWITCHES[name].label,
        isOn: () => controls.isOn(name),
        act() {
          print(`> ${SWITCHES[name].label}: ${controls.isOn(name) ? 'off' : 'on'}`);
          return controls.set(name, !controls.isOn(name));
        },
      })),
      { id: 'o', group: 'Only reported', label: 'Orphan goal', act: makeOrphan },
      ...Object.entries(NUDGES).map(([id, { label, velocity }]) => ({
        id,
        group: 'Joystick',
        label,
        act() {
          if (!controls.isOn('manual')) print('the gate passes the joystick only in manual mode');
          controls.steer(velocity);
          clearTimeout(letGo);
          letGo = setTimeout(() => controls.steer(STILL), NUDGE_MS);
        },
      })),
    ];

  function scene(): DemoScene {
    const person = controls.person.position();
    const face = controls.dock.pose();
    const isToCorner = !isDocking && observer.liveGoals().includes('navigate_to_pose');
    return {
      buttons: buttons.map((button) => ({
        id: button.id,
        label: button.label,
        group: button.group,
        isOn: button.isOn?.(),
      })),
      robot: observer.robot().pose,
      route: CORNERS,
      person: person && { ...person, zones: ZONES },
      dock: face && { ...face, field: FIELD_LENGTH },
      goal: isToCorner ? (CORNERS[corner] ?? null) : null,
    };
  }

  return {
    scene,
    press(id) {
      buttons
        .find((button) => button.id === id)
        ?.act()
        ?.catch((error: unknown) => print(messageOf(error)));
    },
  };
}
