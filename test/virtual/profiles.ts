/**
 * How each real middleware has been seen to behave. `listingMs` is how long the graph takes to show
 * an endpoint that can already be heard, and `leaseMs` how long it goes on showing a killed one.
 */
const FAST_DDS = {
  rmw: 'rmw_fastrtps_cpp',
  namesPublishers: true,
  countsMessages: true,
  showsOtherTopics: true,
  listingMs: 0,
  leaseMs: 20_000,
};

export const PROFILES = {
  'Fast DDS': FAST_DDS,
  // As a plain client, which our nodes are only where they cannot become super clients.
  'Fast DDS with a discovery server': { ...FAST_DDS, showsOtherTopics: false },
  'Cyclone DDS': {
    ...FAST_DDS,
    rmw: 'rmw_cyclonedds_cpp',
    namesPublishers: false,
    countsMessages: false,
    listingMs: 5,
    leaseMs: 10_000,
  },
  // A killed process's connection closes at once.
  Zenoh: { ...FAST_DDS, rmw: 'rmw_zenoh_cpp', listingMs: 20, leaseMs: 0 },
};

export const MIDDLEWARES = Object.keys(PROFILES);
