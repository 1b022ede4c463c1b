"""Commands full speed at 100 Hz, from when the gate opens until after it has closed."""

import math
import time

import rclpy
from geometry_msgs.msg import Twist
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

PERIOD_S = 0.01
OVERRUN_S = 0.06


def main() -> None:
    rclpy.init()
    node = rclpy.create_node("soak_commands")
    publisher = node.create_publisher(Twist, "cmd_vel", 10)
    command = Twist()
    command.linear.x = 0.5
    send_until = 0.0

    def on_state(state: String) -> None:
        nonlocal send_until
        is_open = state.data == "ACTIVE"
        send_until = math.inf if is_open else min(send_until, time.monotonic() + OVERRUN_S)

    def send() -> None:
        if time.monotonic() < send_until:
            publisher.publish(command)

    latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_subscription(String, "safety_controller/state", on_state, latched)
    node.create_timer(PERIOD_S, send)
    rclpy.spin(node)


main()
