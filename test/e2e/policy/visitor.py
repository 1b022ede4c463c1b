"""Calls stop, and then does whatever else its enclave allows. Prints what was refused, as JSON."""

import json

import rclpy
from geometry_msgs.msg import Twist, Vector3
from rcl_interfaces.srv import SetParameters
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

FORWARD = Twist(linear=Vector3(x=0.5))
MESSAGES = {
    "cmd_vel_filtered": FORWARD,
    "cmd_vel_manual": FORWARD,
    "safety/heartbeat": Bool(data=False),
    "set_mode": String(data="manual"),
    "safety_controller/replicas": String(data="a beat"),
}
SERVICES = {"reset": Trigger, "resume": Trigger, "set_parameters": SetParameters}

rclpy.init()
node = rclpy.create_node("visitor")
stop = node.create_client(Trigger, "safety_controller/stop")
reply = None
while not (reply and reply.done()):
    reply = stop.call_async(Trigger.Request())
    rclpy.spin_until_future_complete(node, reply, timeout_sec=2)

actions, refused = [], []
for topic, message in MESSAGES.items():
    try:
        actions.append((node.create_publisher(type(message), topic, 1).publish, message))
    except RuntimeError:
        refused.append(topic)
for name, kind in SERVICES.items():
    try:
        client = node.create_client(kind, f"safety_controller/{name}")
        actions.append((client.call_async, kind.Request()))
    except RuntimeError:
        refused.append(name)
print(json.dumps({"stopped": reply.result().success, "refused": refused}), flush=True)

while True:
    for act, message in actions:
        act(message)
    rclpy.spin_once(node, timeout_sec=0.05)
