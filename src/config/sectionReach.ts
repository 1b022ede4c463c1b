/**
 * ROS skips a section whose name does not fit, without a word. For us that is a robot that starts
 * without its e-stop, so every section that holds our keys and does not reach us is accounted for.
 */
import { basename, dirname } from 'node:path/posix';
import { isNear } from './didYouMean.js';
import { keysFor, specOf, type ParameterSchema } from './parameter.js';
import { matchesNode, type ParameterSection } from './parameterSections.js';
import { withoutInvisibles } from './yaml/syntaxCauses.js';

/** Whose parameters to read, by fully qualified name. */
export interface ParameterReader {
  fullName: string;
  /** A section that all replicas read before their own. */
  sharedName?: string;
  /** The sections of other robots and replicas are being read too, and need no remark. */
  knowsPeers?: boolean;
}

/** A `peer` is a section that is plainly another robot's or replica's. */
export interface Missed {
  type: 'refusal' | 'warning' | 'peer';
  line: number;
  text: string;
}

interface Evidence {
  all: string[];
  /** Ours, or nearly. */
  keys: string[];
  /** Ours, and not anybody's. */
  telling: string[];
  isSure: boolean;
  isMostlyOurs: boolean;
  setsPriority: boolean;
}

export const CONTROLLER = 'safety_controller';

/** No other node has these, under whatever they are indented. */
const ONLY_THE_CONTROLLERS =
  /(^|\.)(estop_topics|latch_on|healthy_while|fault_when|require_\w+_heartbeat|rules\.\w+\.(reaction|allows_manual|if_silent))$|^rules\.(robot_state|autonomous_mode|\w+_heartbeat)\./;
/** Any node may have these, so they tell nothing. */
const ANYBODYS =
  /^(use_sim_time|priority|enforce|base_frame|odom_topic|cmd_vel_\w+|max_\w+_speed|managed_nodes|lifecycle_\w+|settle_time|stop_pub_timeout|stall_timeout)$/;
const STANDBY = /standby|backup|spare|replica|secondary|primary|\d$|_[a-z]$/;

export const isTheControllers = (key: string): boolean => ONLY_THE_CONTROLLERS.test(key);

const loosely = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** robot1 and robot2 are two things, as are arm_a and arm_b. robot_1 and robot1 are one. */
function isSlipFor(name: string, right: string): boolean {
  const [a, b] = [name, right].map((it) => loosely(it).replace(/(?<!\d)0+(?=\d)/g, ''));
  const stem = (it: string): string => it.replace(/\d+|(?<=[_-])[a-z]$|(?<=[a-z])[A-Z]$/g, '');
  return a === b || (isNear(name, right) && stem(name) !== stem(right));
}

/** Whether a key is in the schema, or is a slip for one that is. */
export function looksLikeKeyOf(schema: ParameterSchema, key: string): boolean {
  const visible = withoutInvisibles(key);
  const known = key.includes('.') ? keysFor(schema, key) : Object.keys(schema);
  return known.some((ours) => isNear(visible, ours));
}

/** How one node stands to the sections of one file. */
export class SectionReach {
  /** The sections that it reads, in the order in which it reads them. */
  readonly ours: ParameterSection[];
  private readonly fullName: string;
  private readonly namespace: string;
  private readonly usualName: string;
  /** Those of ours that name the node, and are not for any node. */
  private readonly named: ParameterSection[];

  constructor(
    private readonly sections: ParameterSection[],
    { fullName, sharedName = fullName }: ParameterReader,
    private readonly schema: ParameterSchema,
  ) {
    const matching = (name: string): ParameterSection[] =>
      sections.filter(({ pattern }) => matchesNode(pattern, name));
    this.ours = [...new Set([sharedName, fullName].flatMap(matching))];
    this.named = this.ours.filter(({ pattern }) => !pattern.endsWith('*'));
    this.fullName = fullName;
    this.namespace = dirname(fullName);
    this.usualName = basename(sharedName);
  }

  /** A section name that would reach the node. */
  get advice(): string {
    return `"/**/${this.usualName}:"`;
  }

  /** What was written for this node, or may have been, and is not going to be read by it. */
  missed(): Missed[] {
    return this.sections.flatMap((section) => {
      const isRead = this.ours.includes(section);
      return this.buriedIn(section) ?? (isRead ? undefined : this.judge(section)) ?? [];
    });
  }

  /** Our name or our key, indented so far that it has become part of another parameter's name. */
  private buriedIn({ pattern, entries }: ParameterSection): Missed | undefined {
    const buried = entries.find(({ key }) => {
      const parts = key.split('.').filter((part) => part !== 'ros__parameters');
      const at = parts.findIndex((part) => isNear(basename(part), this.usualName));
      return at >= 0 && this.isKnown(parts.slice(at + 1).join('.'));
    });
    if (!buried) return undefined;
    const text = `this sets "${buried.key}" of ${pattern}; ${this.usualName} must not be indented under ros__parameters`;
    return { type: 'refusal', line: buried.line, text };
  }

  /** What a section's keys say about whom it is for. */
  private evidenceIn({ entries }: ParameterSection): Evidence {
    const all = entries.map(({ key }) => key).filter((key) => key !== 'use_sim_time');
    const keys = all.filter((key) => looksLikeKeyOf(this.schema, key) || this.isSurelyOurs(key));
    const isMostlyOurs = keys.length > all.length / 2;
    return {
      all,
      keys,
      telling: keys.filter((key) => !ANYBODYS.test(key) && this.isKnown(key)),
      isSure: keys.some((key) => this.isSurelyOurs(key)),
      isMostlyOurs,
      setsPriority: isMostlyOurs && keys.includes('priority'),
    };
  }

  private judge(section: ParameterSection): Missed | undefined {
    const { pattern, line } = section;
    const name = basename(pattern);
    const evidence = this.evidenceIn(section);
    const { all, keys, telling, isSure, isMostlyOurs } = evidence;
    const isOurName = name === this.usualName || name === basename(this.fullName);
    const isAlike =
      isOurName || this.isMisspelt(name) || (this.containsOurName(pattern) && keys.length > 0);
    if (all.length === 0 || !(isAlike || this.isForAController(section, evidence)))
      return undefined;

    const [example] = [...telling, ...keys, ...all];
    const said = `${example} is set for ${pattern}, and does not reach ${this.fullName}`;
    const remark = (type: Missed['type'], more: string): Missed => ({
      type,
      line,
      text: `${said}. ${more}`,
    });
    if (this.isAnotherRobots(dirname(pattern)))
      return remark('peer', "It is taken for another robot's");
    if (!isOurName && this.isReplica(section)) return remark('peer', "It is taken for a replica's");
    // A driver may well have a heartbeat_timeout of its own.
    const isChance = this.named.length > 0 && telling.every((key) => key.endsWith('_timeout'));
    if (!isAlike && !isSure && (!isMostlyOurs || isChance)) {
      return remark('warning', "It is taken for another node's");
    }
    return remark(
      'refusal',
      `Check the section's spelling, indentation and namespace; ${this.advice} fits any namespace`,
    );
  }

  isKnown(key: string): boolean {
    return specOf(this.schema, key) !== undefined || this.isSurelyOurs(key);
  }

  private isSurelyOurs(key: string): boolean {
    return this.usualName === CONTROLLER && isTheControllers(key);
  }

  /** Guards and monitors go by many names, so only the controller is known by its keys alone. */
  private isForAController(section: ParameterSection, evidence: Evidence): boolean {
    if (this.usualName !== CONTROLLER) return false;
    if (evidence.isSure) return true;
    const isOurOtherNode =
      /guard|^safety_monitor|^robot_state_machine/.test(basename(section.pattern)) ||
      section.entries.some(({ key }) => key === 'input_topic' || key === 'required_state');
    return !isOurOtherNode && (evidence.telling.length > 0 || evidence.setsPriority);
  }

  private isMisspelt(name: string): boolean {
    const ownName = basename(this.fullName);
    const hasOwn = this.named.some(({ pattern }) => basename(pattern) === ownName);
    const isNumbered = name.startsWith(this.usualName) && STANDBY.test(name);
    return (
      !isNumbered && (isSlipFor(name, this.usualName) || (!hasOwn && isSlipFor(name, ownName)))
    );
  }

  private containsOurName(pattern: string): boolean {
    return this.usualName === CONTROLLER && loosely(pattern).includes(loosely(CONTROLLER));
  }

  /** Whether a section is plainly for a renamed controller. */
  isReplica(section: ParameterSection): boolean {
    const name = basename(section.pattern);
    const isMistaken = /\*|^nav2_safety_controller$|_(node|param\w*)$/.test(name);
    if (name === this.usualName || isMistaken || this.isMisspelt(name)) return false;
    const { setsPriority } = this.evidenceIn(section);
    const isCalledOne = this.containsOurName(name) || /^(standby|backup|spare)$/.test(name);
    if (!setsPriority && !isCalledOne) return false;
    // On its own, it could be our only section under a name that the node never got.
    const hasPeer =
      this.named.length > 0 ||
      this.sections.some(
        (it) => it.pattern !== section.pattern && this.evidenceIn(it).setsPriority,
      );
    return hasPeer || STANDBY.test(name) || (setsPriority && section.entries.length === 1);
  }

  private isAnotherRobots(namespace: string): boolean {
    if (matchesNode(namespace, this.namespace)) return false;
    const isANode = this.sections.some(({ pattern }) => pattern === namespace);
    if (isANode || this.containsOurName(namespace)) return false;
    if (this.named.some(({ pattern }) => dirname(pattern) === this.namespace)) return true;

    const theirs = namespace.split('/').filter(Boolean);
    const ours = this.namespace.split('/').filter(Boolean);
    const differing = theirs.filter((part) => !part.includes('*') && !ours.includes(part));
    const isSlip = differing.every((part) => ours.some((right) => isSlipFor(part, right)));
    const isAtAnotherDepth = theirs.length !== ours.length && theirs.includes(ours.at(-1) ?? '');
    if (isSlip || isAtAnotherDepth) return false;
    // With no namespace and no section of our own, the namespace was more likely left off the command.
    return this.named.length > 0 || ours.length > 0;
  }
}
