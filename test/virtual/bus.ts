import { describeMiddleware } from '../../src/ros/middleware.js';
import { PROFILES } from './profiles.js';

const LATENCY_MS = 0.5;
const fullName = (name) => (name.startsWith('/') ? name : `/${name}`);

/** Topics and services in memory, behind the same interface as a real node, with one middleware's habits. */
export function createBus(clock, middleware = 'Fast DDS') {
  const profile = PROFILES[middleware];
  const topics = new Map();
  const services = new Map();
  const logs = [];
  let lastId = 0;

  function topicOf(name) {
    if (!topics.has(fullName(name)))
      topics.set(fullName(name), { publishers: new Set(), subscribers: new Set(), taps: [] });
    return topics.get(fullName(name));
  }

  function deliver(publisher, subscriber, { message, info }, lateBy = 0) {
    const matches =
      publisher.type === subscriber.type &&
      (publisher.reliable || !subscriber.reliable) &&
      (publisher.latched || !subscriber.latched);
    if (!matches) return;
    if (lateBy > 0 && !subscriber.reliable) return;
    const place = ++subscriber.queued;
    const isPushedOut = () => subscriber.queued - place >= (subscriber.depth ?? Infinity);
    const receive = () =>
      subscriber.isClosed ||
      isPushedOut() ||
      bus.onDelivery(subscriber, message, info, () => subscriber.callback(message, info));
    // A reliable subscription keeps a publisher's order, so later messages wait for the lost one.
    const dueAt = Math.max(clock.now + lateBy, subscriber.dueAt.get(publisher) ?? 0);
    subscriber.dueAt.set(publisher, dueAt);
    const delay = LATENCY_MS + dueAt - clock.now;
    if (!subscriber.isLazy) return clock.schedule(delay, receive, subscriber.process);
    clock.schedule(
      delay,
      () =>
        subscriber.isLazy
          ? subscriber.waiting.push(receive)
          : clock.schedule(0, receive, subscriber.process),
      null,
    );
  }

  const serversOf = (service) => [...(services.get(fullName(service)) ?? [])];
  const isServed = (service) => serversOf(service).length > 0;

  function isListed({ listedAt, process }) {
    if (!process?.isDead) return listedAt <= clock.now;
    process.missedAt ??= clock.now;
    return clock.now < process.missedAt + profile.leaseMs;
  }

  function createNode(name, process = null) {
    const resolve = (topic) => fullName(topic.replace(/^~/, name));
    const owner = Symbol(name);
    const revealed = new Set();
    const endpoint = (type, qos) => ({
      id: `id${++lastId}`,
      node: `/${name}`,
      type,
      process,
      owner,
      listedAt: clock.now + profile.listingMs,
      ...qos,
    });
    const alive = (endpoints) => [...endpoints].filter((each) => !each.process?.isDead);
    const log = (level) => (text) => level !== 'debug' && logs.push({ level, text, node: name });

    function listed(topicName, kind) {
      const topic = topicOf(resolve(topicName));
      const isShown =
        profile.showsOtherTopics ||
        revealed.has(topic) ||
        [...topic.publishers, ...topic.subscribers].some((each) => each.owner === owner);
      return isShown ? [...topic[kind]].filter(isListed) : [];
    }

    function subscribe(type, topicName, qos, callback) {
      const topic = topicOf(resolve(topicName));
      const subscriber = {
        ...endpoint(type, qos),
        topic: topicName,
        callback,
        isClosed: false,
        queued: 0,
        waiting: [],
        dueAt: new Map(),
      };
      topic.subscribers.add(subscriber);
      for (const publisher of alive(topic.publishers))
        if (qos.latched) for (const kept of publisher.history) deliver(publisher, subscriber, kept);
      const take = () => subscriber.waiting.splice(0).forEach((handOver) => handOver());
      return {
        close: () => (subscriber.isClosed = topic.subscribers.delete(subscriber)),
        catchUp: take,
        setLazy(isLazy) {
          if (subscriber.isLazy && !isLazy) clock.schedule(0, take, process);
          subscriber.isLazy = isLazy;
        },
      };
    }

    return {
      name,
      namespace: '/',
      fullName: `/${name}`,
      resolve,
      middleware: describeMiddleware(profile.rmw, !profile.showsOtherTopics),
      now: () => ({ sec: Math.floor(Date.now() / 1000), nanosec: 0 }),
      log: { debug: log('debug'), info: log('info'), warn: log('warn'), error: log('error') },
      graph: {
        nodes: () => [],
        publishersOf: (topic) => listed(topic, 'publishers'),
        subscribersOf: (topic) => listed(topic, 'subscribers'),
        services: () => [...services.keys()].filter(isServed).map((service) => ({ name: service })),
      },
      subscribe,
      subscribeRaw: subscribe,
      reveal: (topic) => void revealed.add(topicOf(topic)),
      serveUrgent() {},

      publisher(type, topicName, qos = { reliable: true, latched: false }) {
        const topic = topicOf(topicName);
        const publisher = { ...endpoint(type, qos), last: undefined, history: [] };
        let sequence = 0;
        let twins = 0;
        topic.publishers.add(publisher);
        /** With `lateBy` it is lost, and sent again that much later to whoever is reliable. */
        function publish(message, lateBy = 0) {
          twins = publisher.last?.info.trueTime === clock.now ? twins + 1 : 0;
          publisher.last = {
            message,
            info: {
              publisher: profile.namesPublishers ? publisher.id : `handle of ${publisher.id}`,
              sequence: profile.countsMessages ? ++sequence : 0,
              // Real stamps count nanoseconds, so no two are the same.
              sentAt: Date.now() + twins / 1000,
              trueTime: clock.now,
            },
          };
          publisher.history = [...publisher.history, publisher.last].slice(-(qos.depth ?? 1));
          bus.onPublish(topicName, name);
          for (const tap of topic.taps) tap(message, name);
          for (const subscriber of topic.subscribers)
            deliver(publisher, subscriber, publisher.last, lateBy);
        }
        return {
          publish,
          publishRaw: publish,
          subscriberCount: () => topic.subscribers.size,
          flush() {},
          close: () => topic.publishers.delete(publisher),
        };
      },

      serve(_type, service, handle) {
        const server = { handle, process, name, turn: 2 + ++lastId };
        // The virtual Nav2 has one server to a name. Controllers are asked all at once, as in ROS.
        const others = service.startsWith('safety_controller/') ? serversOf(service) : [];
        services.set(fullName(service), new Set([...others, server]));
        return { close: () => (server.isClosed = services.get(fullName(service)).delete(server)) };
      },

      client: (_type, service) => ({
        isReady: () => isServed(service),
        call: (request, timeoutMs) =>
          new Promise((resolve, reject) => {
            const deadline = clock.schedule(
              timeoutMs,
              () => reject(new Error('no answer')),
              process,
            );
            const answer = (reply) =>
              clock.schedule(
                LATENCY_MS,
                () => ((deadline.isCancelled = true), resolve(reply)),
                process,
              );
            bus.onCall(service, name);
            for (const server of serversOf(service)) {
              const serve = () =>
                server.isClosed || Promise.resolve(server.handle(request, name)).then(answer);
              const event = clock.schedule(LATENCY_MS, serve, server.process);
              if (service.startsWith('safety_controller/')) event.turn = server.turn;
            }
          }),
      }),
    };
  }

  const bus = {
    logs,
    /** The nodes that offer a service. */
    serving: (service) =>
      serversOf(service)
        .filter(({ process }) => !process?.isDead)
        .map((it) => it.name),
    /** The processes that subscribe to a topic, or only those to which any publisher sends a lost message again. */
    listenersOf: (topic, isResent = false) =>
      [...topicOf(topic).subscribers]
        .filter(
          ({ reliable, latched, process }) =>
            !process?.isDead && (!isResent || (reliable && !latched)),
        )
        .map(({ process }) => process),
    createNode,
    /** Sees each message at the moment it is published. */
    tap: (topic, listener) => topicOf(topic).taps.push(listener),
    onCall() {},
    onPublish() {},
    onDelivery: (_subscriber, _message, _info, deliver) => deliver(),
  };
  return bus;
}
