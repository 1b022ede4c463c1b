import { messageOf, UserError } from '../../config/userError.js';
import type { Bag, BagMessage, BagTopic } from './bag.js';
import { isZstd, loadDecompressors, unzstd } from './decompress.js';
import { findFiles } from './findFiles.js';
import { inTimeOrder } from './inTimeOrder.js';
import { openStorage } from './openStorage.js';
import type { Storage } from './storage.js';
import { toBagTopic } from './toBagTopic.js';

type Warn = (warning: string) => void;

/** One bad file of a split bag, such as the last after a power cut, does not cost the others. */
async function openAll(files: readonly string[], warn: Warn): Promise<Map<string, Storage>> {
  const storages = new Map<string, Storage>();
  for (const file of files) {
    try {
      const storage = await openStorage(file);
      storages.set(file, storage);
      if (!storage.isWhole) warn(`${file} is cut short or damaged; it is read as far as it goes`);
    } catch (error) {
      if (storages.size === 0 && file === files.at(-1)) throw error;
      warn(messageOf(error));
    }
  }
  return storages;
}

/** By the name that the files use. */
function mergeTopics(storages: Storage[], warn: Warn): Map<string, BagTopic> {
  const topics = new Map<string, BagTopic>();
  for (const stored of storages.flatMap((storage) => storage.topics)) {
    const [known, topic] = [topics.get(stored.name), toBagTopic(stored)];
    if (known?.count && topic.count && known.type !== topic.type)
      warn(`${topic.name} has two types; all of it is read as ${known.type}`);
    if (known?.count) known.count += topic.count;
    else topics.set(stored.name, topic);
  }
  return topics;
}

/** Opens a rosbag2 folder, one of its files, or an incident. It needs no ROS, and changes nothing. */
export async function openBag(path: string): Promise<Bag> {
  const warnings: string[] = [];
  const warn: Warn = (warning) => void (warnings.includes(warning) || warnings.push(warning));
  await loadDecompressors();
  const storages = await openAll(await findFiles(path, warnings), warn);
  const all = [...storages.values()];
  const close = (): void => all.forEach((storage) => storage.close());
  const topics = mergeTopics(all, warn);
  if (![...topics.values()].some(({ count }) => count > 0)) {
    close();
    throw new UserError([`${path} has no ROS 2 message`, ...warnings].join(': '));
  }
  const start = Math.min(...all.map((storage) => storage.start));
  const ends = new Map(all.map((storage) => [storage, storage.end]));
  const end = (): number => Math.max(...ends.values());

  async function* asStored(names: readonly string[]): AsyncGenerator<BagMessage> {
    const wanted = [...topics].filter(([, { name }]) => names.includes(name)).map(([key]) => key);
    for (const [file, storage] of storages) {
      let readTo = storage.start;
      try {
        for await (const { topic: name, time, bytes } of storage.messages(wanted)) {
          readTo = Math.max(readTo, time);
          const topic = topics.get(name);
          if (topic) yield { topic, time, bytes: isZstd(bytes) ? unzstd(bytes) : bytes };
        }
      } catch (error) {
        // What cannot be read must not pass for the robot's silence.
        ends.set(storage, readTo);
        if (storage.isWhole)
          warn(`${file} is damaged, and is read as far as it goes: ${messageOf(error)}`);
      }
    }
  }

  return {
    files: [...storages.keys()],
    topics: [...topics.values()],
    start,
    get end() {
      return end();
    },
    warnings,
    async *messages(names, onProgress) {
      const onTooLate = (): void =>
        warn(`the times in ${path} go back; such messages are taken in the order of the file`);
      let percent = 0;
      for await (const message of inTimeOrder(asStored(names), onTooLate)) {
        const reached = Math.floor((100 * (message.time - start)) / (end() - start));
        if (reached > percent && reached < 100) onProgress?.((percent = reached) / 100);
        yield message;
      }
      onProgress?.(1);
    },
    close,
  };
}
