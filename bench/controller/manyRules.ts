import { inLab } from './inLab.js';
import { scaled, type Measurement } from './measurement.js';

const RULES = 20;

/** The relay with no rules of a user's, and beside twenty that each judge a topic of their own at 50 Hz. */
export const manyRules: Measurement = (report, options) =>
  inLab(async (lab) => {
    const names = Array.from({ length: RULES }, (_, index) => `signal${index}`);
    const rules = names.flatMap((name) => [
      [`rules.${name}.topic`, name],
      [`rules.${name}.healthy_while`, 'msg.point.x > 0.5'],
    ]);
    lab.startYardstick();
    lab.startBareController('plain');
    lab.startBareController('ruled', Object.fromEntries(rules));
    const samples = await lab.drive('relay', scaled(4000, options), 'c', 'plain', 'ruled');
    const [, plain, ruled] = report.table(`Relay round trip beside ${RULES} rules at 50 Hz`, {
      'C relay': samples.get('c/relay'),
      'no rules': samples.get('plain/relay'),
      [`${RULES} rules`]: samples.get('ruled/relay'),
    });
    report.atMost('p99 against no rules', ruled.p99 / plain.p99, 1.2, 'times');

    const stops = await lab.drive('stop', scaled(200, options), 'c', 'plain', 'ruled');
    const [, byRule] = report.table('Fault to zero', {
      'by a Bool': stops.get('plain/zero'),
      'by a rule on a PointStamped': stops.get('ruled/zero'),
    });
    report.atMost("the rule's median", byRule.p50 / 1000, 2, 'ms');
  });
