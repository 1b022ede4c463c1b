import { once } from 'node:events';
import type { DemoButton } from '../../tools/inspector/demoScene.js';
import { spawnInspector } from '../../tools/inspector/spawnInspector.js';
import { createPanel } from './panel.js';
import type { Terminal } from './terminal.js';
import { narrate } from './narrate.js';
import type { World } from './startWorld.js';

const STATUS_PERIOD_MS = 100;

function listKeys(buttons: readonly DemoButton[]): string {
  const groups = [...new Set(buttons.map(({ group }) => group))].map((group) => {
    const keys = buttons
      .filter((button) => button.group === group)
      .map(({ id, label }) => `[${id}] ${label}`);
    return `${group}\n  ${keys.join('  ')}`;
  });
  return [...groups, 'A fault holds until its key is pressed again. [?] These keys  [q] Quit'].join(
    '\n',
  );
}

/** Hands the world to a person, at the keyboard and on the inspector's page. Resolves when they quit. */
export async function playByHand(
  world: World,
  terminal: Terminal,
  inspectorArgs: string[],
): Promise<void> {
  const { sandbox, observer } = world;
  const print = (text: string): void => terminal.print(text);
  const panel = createPanel(world, print);
  const { url, child } = await spawnInspector({ env: sandbox.env, args: inspectorArgs, ...panel });
  const closed = once(child, 'close');
  sandbox.defer(async () => {
    child.kill();
    await closed;
  });
  const keys = listKeys(panel.scene().buttons);
  print(`The statechart, live, with the same buttons: ${url}\n\n${keys}\n`);

  narrate(world, print);
  sandbox.every(STATUS_PERIOD_MS, () => {
    const speed = `${observer.robot().velocity.linear.toFixed(2)} m/s`;
    terminal.showStatus(
      [observer.state(), speed, observer.isEscalated() && 'ESCALATED', observer.reason()]
        .filter(Boolean)
        .join(' | '),
    );
  });

  // The robot sets off on patrol once, so that there is something to stop.
  let hasSetOff = false;
  observer.onHappening((happening) => {
    if (hasSetOff || happening.type !== 'state' || happening.state !== 'ACTIVE') return;
    hasSetOff = true;
    panel.press('p');
  });
  await world.controls.set('disabled', false);

  await new Promise<void>((resolve) =>
    terminal.onKey((key) => {
      if (key === 'q') resolve();
      else if (key === '?') print(keys);
      else panel.press(key);
    }),
  );
}
