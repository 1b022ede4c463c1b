/** Gives the nodes that start from now on this ROS time, in milliseconds. */
export function useRosTime({ bus }, milliseconds) {
  const { createNode } = bus;
  const now = () => ({
    sec: Math.floor(milliseconds() / 1000),
    nanosec: (milliseconds() % 1000) * 1e6,
  });
  bus.createNode = (...args) => ({ ...createNode(...args), now });
}
