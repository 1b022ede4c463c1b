import type { JSX } from 'preact';
import type { DemoScene, Point } from '../demoScene.js';
import { Panel } from './parts.js';

function Room({ robot, route, goal, person, dock }: DemoScene): JSX.Element {
  const shown = [robot, ...route, dock ?? robot];
  const [xs, ys] = [shown.map(({ x }) => x), shown.map(({ y }) => -y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
  const unit = Math.max(width, height, 1) / 14;
  const at = ({ x, y }: Point): string => `${x} ${-y}`;
  const placed = (pose: DemoScene['robot']): string =>
    `translate(${at(pose)}) rotate(${(-pose.heading * 180) / Math.PI})`;
  return (
    <svg
      class="room"
      role="img"
      aria-label="The simulated robot on its route"
      viewBox={`${left - 2 * unit} ${top - 2 * unit} ${width + 4 * unit} ${height + 4 * unit}`}
    >
      <polygon class="route" points={route.map(at).join(' ')} />
      {goal && <circle class="goal" cx={goal.x} cy={-goal.y} r={unit * 0.7} />}
      {person && (
        <g class="person">
          <circle
            style={{ fill: 'var(--warn)', opacity: 0.15 }}
            cx={robot.x}
            cy={-robot.y}
            r={person.zones.slow}
          />
          <circle
            style={{ fill: 'var(--bad)', opacity: 0.25 }}
            cx={robot.x}
            cy={-robot.y}
            r={person.zones.hold}
          />
          <circle style={{ fill: 'var(--ink)' }} cx={person.x} cy={-person.y} r={unit * 0.6} />
        </g>
      )}
      {dock && (
        <g class="dock">
          <rect
            style={{ fill: 'var(--bad)', opacity: 0.25 }}
            transform={placed(robot)}
            y={-0.4}
            width={dock.field}
            height={0.8}
          />
          <rect
            style={{ fill: 'var(--ink)' }}
            transform={placed(dock)}
            y={-0.4}
            width={0.25}
            height={0.8}
          />
        </g>
      )}
      <path
        class="robot"
        d="M1.4 0L-1 1L-.5 0L-1-1z"
        transform={`${placed(robot)} scale(${unit})`}
      />
    </svg>
  );
}

export function DemoPanel({ scene }: { scene: DemoScene }): JSX.Element {
  const groups = [...new Set(scene.buttons.map(({ group }) => group))];
  const press = (id: string): void =>
    void fetch(`press?id=${encodeURIComponent(id)}`, { method: 'POST' });
  return (
    <Panel title="Simulated robot" aside="inject a fault; press again to clear it">
      <div class="demo">
        <Room {...scene} />
        <dl>
          {groups.map((name) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>
                {scene.buttons
                  .filter(({ group }) => group === name)
                  .map(({ id, label, isOn }) => (
                    <button key={id} aria-pressed={isOn} onClick={() => press(id)}>
                      {label}
                    </button>
                  ))}
              </dd>
            </div>
          ))}
        </dl>
      </div>
    </Panel>
  );
}
