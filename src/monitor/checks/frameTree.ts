import { toMilliseconds, type Header, type Pose } from '../../ros/messages.js';
import { compose, IDENTITY, invert } from './pose.js';

/** A publisher that makes up a frame for each thing that it sees must not fill the memory. */
const MAX_FRAMES = 5000;

/** A geometry_msgs/TransformStamped. */
export interface Transform {
  header: Header;
  child_frame_id: string;
  transform: { translation: Pose['position']; rotation: Pose['orientation'] };
}

export interface Link {
  parent: string;
  child: string;
  pose: Pose;
  isStatic: boolean;
  /** In milliseconds of ROS time. */
  stamp: number;
  /** When its stamp last changed. Sending an old transform again does not make it new. */
  renewedAt: number;
}

/** The links from one frame up to the nearest that it shares with another, and down to that one. */
export interface Chain {
  links: Link[];
  /** Where the second frame lies in the first. */
  pose(): Pose;
}

/** The latest transform of each frame, as far as it matters between two of them. */
export interface FrameTree {
  /** Returns the link, or undefined for a transform that tf2 would refuse too. */
  hear(transform: Transform, isStatic: boolean, at: number): Link | undefined;
  /** Undefined while the two frames are not connected. */
  chain(): Chain | undefined;
}

const bare = (frame: string): string => frame.replace(/^\//, '');

export function createFrameTree(from: string, to: string): FrameTree {
  const byChild = new Map<string, Link>();
  let chain: Chain | undefined;

  function linksAbove(frame: string): Link[] {
    const links = new Set<Link>();
    for (let it = byChild.get(frame); it && !links.has(it); it = byChild.get(it.parent)) {
      links.add(it);
    }
    return [...links];
  }

  function findChain(): Chain | undefined {
    const [aboveFrom, aboveTo] = [linksAbove(bare(from)), linksAbove(bare(to))];
    const up = aboveFrom.filter((link) => !aboveTo.includes(link));
    const down = aboveTo.filter((link) => !aboveFrom.includes(link));
    if ((up.at(-1)?.parent ?? bare(from)) !== (down.at(-1)?.parent ?? bare(to))) return undefined;
    const along = (links: Link[]): Pose =>
      links.reduce((inner, link) => compose(link.pose, inner), IDENTITY);
    return { links: [...up, ...down], pose: () => compose(invert(along(up)), along(down)) };
  }

  function makeRoom(): void {
    for (const [child, link] of byChild) {
      if (!link.isStatic && !chain?.links.includes(link)) byChild.delete(child);
    }
  }

  return {
    chain: () => chain,

    hear({ header, child_frame_id, transform: { translation, rotation } }, isStatic, at) {
      const [parent, child] = [bare(header.frame_id), bare(child_frame_id)];
      const size = Math.hypot(rotation.x, rotation.y, rotation.z, rotation.w);
      const isFinite = Number.isFinite(translation.x + translation.y + translation.z);
      if (!isFinite || !(Math.abs(size - 1) < 0.01) || parent === child) return undefined;

      const pose = { position: translation, orientation: rotation };
      const stamp = toMilliseconds(header.stamp);
      const known = byChild.get(child);
      if (known?.parent === parent) {
        if (stamp !== known.stamp) known.renewedAt = at;
        return Object.assign(known, { pose, isStatic, stamp });
      }
      if (byChild.size >= MAX_FRAMES) makeRoom();
      if (byChild.size >= MAX_FRAMES) return undefined;
      const link = { parent, child, pose, isStatic, stamp, renewedAt: at };
      byChild.set(child, link);
      chain = findChain();
      return link;
    },
  };
}
