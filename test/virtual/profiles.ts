/**
 * How each real middleware has been seen to behave. `listingMs` is how long the graph takes to show
 * an endpoint that can already be heard.
 */
const FAST_DDS = {
  rmw: 'rmw_fastrtps_cpp',
  namesPublishers: true,
  countsMessages: true,
  showsOtherTopics: true,
  listingMs: 0,
};

export const PROFILES = {
  'Fast DDS': FAST_DDS,
  'Fast DDS with a discovery server': { ...FAST_DDS, showsOtherTopics: false },
  'Cyclone DDS': {
    ...FAST_DDS,
    rmw: 'rmw_cyclonedds_cpp',
    namesPublishers: false,
    countsMessages: false,
    listingMs: 5,
  },
  Zenoh: { ...FAST_DDS, rmw: 'rmw_zenoh_cpp', listingMs: 20 },
};

export const MIDDLEWARES = Object.keys(PROFILES);
