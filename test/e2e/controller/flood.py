"""Publishes true on a topic as fast as Python can, for at most 30 seconds."""

import sys
import time

import rclpy
from std_msgs.msg import Bool

rclpy.init()
publisher = rclpy.create_node("flood").create_publisher(Bool, sys.argv[1], 1000)
end = time.monotonic() + 30
while time.monotonic() < end:
    publisher.publish(Bool(data=True))
