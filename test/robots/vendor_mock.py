"""Usage: vendor_mock.py JSON

Publishes signals, given as {topic: {type, message, latched, bestEffort, onChange}}.
A std_msgs/String of {topic: message} on vendor_mock/set changes them.
"""

import importlib
import json
import sys

import rclpy
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import String


def build(type_name, fields):
    package, *_, name = type_name.split("/")
    message = getattr(importlib.import_module(f"{package}.msg"), name)()
    for key, value in fields.items():
        if value and isinstance(value, list) and isinstance(value[0], dict):
            inner = message.get_fields_and_field_types()[key].removeprefix("sequence<").rstrip(">")
            value = [build(inner, each) for each in value]
        setattr(message, key, value)
    return message


def qos_of(signal):
    qos = QoSProfile(depth=1)
    if signal.get("latched"):
        qos.durability = DurabilityPolicy.TRANSIENT_LOCAL
    if signal.get("bestEffort"):
        qos.reliability = ReliabilityPolicy.BEST_EFFORT
    return qos


def send(topic):
    publishers[topic].publish(build(signals[topic]["type"], signals[topic]["message"]))


def change(request):
    for topic, message in json.loads(request.data).items():
        if message != signals[topic]["message"]:
            signals[topic]["message"] = message
            send(topic)


signals = json.loads(sys.argv[1])
rclpy.init()
node = rclpy.create_node("vendor_mock")
publishers = {
    topic: node.create_publisher(type(build(signal["type"], {})), topic, qos_of(signal))
    for topic, signal in signals.items()
}
for each in signals:
    send(each)
node.create_timer(0.05, lambda: [send(it) for it in signals if not signals[it].get("onChange")])
node.create_subscription(String, "vendor_mock/set", change, 10)
rclpy.spin(node)
