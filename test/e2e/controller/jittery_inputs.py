"""Healthy inputs at 1 Hz, each round up to 200 ms early or late, for two minutes."""

import random
import time

import rclpy
from std_msgs.msg import Bool, String

rclpy.init()
node = rclpy.create_node("jittery_inputs")
state = node.create_publisher(String, "robot_state", 10)
topics = ("autonomous_mode", "safety/heartbeat", "warning/heartbeat")
flags = [node.create_publisher(Bool, topic, 10) for topic in topics]
random.seed(1)
for _ in range(120):
    state.publish(String(data="active"))
    for flag in flags:
        flag.publish(Bool(data=True))
    print(time.monotonic(), flush=True)
    time.sleep(random.uniform(0.8, 1.2))
