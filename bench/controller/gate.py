"""The controller's rule in rclpy, as one would write it in an afternoon."""

import time

import rclpy
from geometry_msgs.msg import Twist
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool, String

AGE_LIMIT = 1.5
INPUTS = {
    "robot_state": (String, "active"),
    "autonomous_mode": (Bool, True),
    "safety/heartbeat": (Bool, True),
    "warning/heartbeat": (Bool, True),
}

rclpy.init()
node = rclpy.create_node("gate")
out = node.create_publisher(Twist, "cmd_vel_filtered", 1)
good_until = dict.fromkeys(INPUTS, 0.0)


def on_input(topic: str, is_good: bool) -> None:
    if not is_good:
        out.publish(Twist())
    good_until[topic] = time.monotonic() + AGE_LIMIT if is_good else 0.0


def on_command(command: Twist) -> None:
    out.publish(command if time.monotonic() < min(good_until.values()) else Twist())


for name, (kind, wanted) in INPUTS.items():
    node.create_subscription(kind, name, lambda m, n=name, w=wanted: on_input(n, m.data == w), 10)
commands = QoSProfile(depth=64, reliability=ReliabilityPolicy.BEST_EFFORT)
node.create_subscription(Twist, "cmd_vel", on_command, commands)
rclpy.spin(node)
