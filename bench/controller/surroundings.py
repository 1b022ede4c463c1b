"""Lifecycle servers that switch at once, and idle nodes that only fill the graph.

Usage: surroundings.py NAMESPACE SERVERS BYSTANDERS
"""

import sys

import rclpy
from lifecycle_msgs.msg import State, Transition, TransitionEvent
from lifecycle_msgs.srv import ChangeState, GetState
from rclpy.node import Node
from std_msgs.msg import String


def add_server(node: Node, name: str) -> None:
    state = State(id=State.PRIMARY_STATE_INACTIVE)
    events = node.create_publisher(TransitionEvent, f"{name}/transition_event", 10)

    def change(request: ChangeState.Request, _: object) -> ChangeState.Response:
        is_up = request.transition.id == Transition.TRANSITION_ACTIVATE
        state.id = State.PRIMARY_STATE_ACTIVE if is_up else State.PRIMARY_STATE_INACTIVE
        events.publish(TransitionEvent(goal_state=state))
        return ChangeState.Response(success=True)

    node.create_service(ChangeState, f"{name}/change_state", change)
    node.create_service(
        GetState, f"{name}/get_state", lambda *_: GetState.Response(current_state=state)
    )


rclpy.init()
namespace, servers, bystanders = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
host = Node("servers", namespace=namespace)
for index in range(servers):
    add_server(host, f"server{index}")
crowd = [Node(f"bystander{index}", start_parameter_services=False) for index in range(bystanders)]
for each in crowd:
    each.create_publisher(String, "~/out", 1)
    each.create_subscription(String, "~/in", lambda _: None, 1)
print("ready", flush=True)
rclpy.spin(host)
