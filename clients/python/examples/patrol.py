"""Drives to each point in turn, and sends a goal again if a safety stop ended it.

Usage: python3 patrol.py X,Y [X,Y ...]
"""

import sys

import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_safety_controller import SafeNavigator
from nav2_simple_commander.robot_navigator import BasicNavigator


def visit(navigator: BasicNavigator, safe: SafeNavigator, point: str) -> bool:
    pose = PoseStamped()
    pose.header.frame_id = "map"
    pose.pose.position.x, pose.pose.position.y = map(float, point.split(","))
    pose.pose.orientation.w = 1.0
    while (outcome := safe.run(lambda: navigator.goToPose(pose))).result == "stopped":
        print(f"{point}: stopped, since {outcome.reason}", flush=True)
    print(f"{point}: {outcome.result}", flush=True)
    return outcome.result == "succeeded"


def main() -> int:
    rclpy.init()
    navigator = BasicNavigator()
    safe = SafeNavigator(navigator)
    has_arrived = all(visit(navigator, safe, point) for point in sys.argv[1:])
    safe.close()
    return 0 if has_arrived else 1


if __name__ == "__main__":
    sys.exit(main())
