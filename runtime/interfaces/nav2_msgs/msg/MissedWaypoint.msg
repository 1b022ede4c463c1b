# A waypoint that was not reached, by its place in the route.
uint32 index
geometry_msgs/PoseStamped goal
uint16 error_code
