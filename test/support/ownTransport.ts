import { onlyOnFastDds } from './onlyOnFastDds.js';

/** Takes away the tests' profile, with which the product leaves the transport to its user. */
export const NO_PROFILE = {
  FASTRTPS_DEFAULT_PROFILES_FILE: undefined,
  FASTDDS_DEFAULT_PROFILES_FILE: undefined,
};

export function onlyWhereWeChoose(context) {
  onlyOnFastDds(context, 'the choice of transport');
  const hasProfile = ['jazzy', 'kilted'].includes(process.env.ROS_DISTRO);
  context.skip(!hasProfile, 'on this distro a private domain always has shared memory');
  context.skip(
    !!process.env.TEST_DISCOVERY_SERVER,
    "with a discovery server it is the user's choice",
  );
}
