"""Everything round the controller, in rclpy and with none of the simulator's code.

It plays the e-stop and the recovery, and prints a line for each change that it sees.
"""

import time
from collections.abc import Callable

import rclpy
from geometry_msgs.msg import Twist
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionClient, ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.executors import SingleThreadedExecutor
from rclpy.lifecycle import LifecycleNode, LifecycleState, TransitionCallbackReturn
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from std_msgs.msg import Bool, String

PATIENCE_SECONDS = 40
SERVERS = ("controller_server", "planner_server", "bt_navigator")

latest: dict[str, str] = {}


def note(subject: str, value: str) -> None:
    if latest.get(subject) != value:
        latest[subject] = value
        print(subject, value, flush=True)


class Server(LifecycleNode):
    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        note(self.get_name(), "active")
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        note(self.get_name(), "inactive")
        return TransitionCallbackReturn.SUCCESS


class Navigator:
    """Drives forwards until its goal is cancelled, and then says nothing: not even a zero."""

    def __init__(self, node: Node) -> None:
        self.goal: ServerGoalHandle | None = None
        self.cancelled = Future()
        self.velocity = node.create_publisher(Twist, "cmd_vel", 1)
        node.create_timer(0.05, self.cycle)
        ActionServer(
            node,
            NavigateToPose,
            "navigate_to_pose",
            self.execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    async def execute(self, goal: ServerGoalHandle) -> NavigateToPose.Result:
        self.goal, self.cancelled = goal, Future()
        note("goal", "executing")
        await self.cancelled
        goal.canceled()
        note("goal", "canceled")
        return NavigateToPose.Result()

    def cycle(self) -> None:
        if self.goal and self.goal.is_cancel_requested:
            self.goal = None
            self.cancelled.set_result(None)
        elif self.goal:
            command = Twist()
            command.linear.x = 0.5
            self.velocity.publish(command)


class Robot(Node):
    def __init__(self) -> None:
        super().__init__("rclpy_robot")
        self.state = self.create_publisher(String, "robot_state", 1)
        self.estop = self.create_publisher(Bool, "estop", 1)
        topics = ("autonomous_mode", "safety/heartbeat", "warning/heartbeat")
        self.flags = [self.create_publisher(Bool, topic, 1) for topic in topics]
        self.create_timer(0.1, self.publish_inputs)
        latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(
            String, "safety_controller/state", lambda state: note("state", state.data), latched
        )
        self.create_subscription(
            Twist, "cmd_vel_filtered", lambda twist: note("base", str(twist.linear.x)), 100
        )

    def publish_inputs(self) -> None:
        self.state.publish(String(data="active"))
        self.estop.publish(Bool(data=latest.get("estop") == "pressed"))
        for flag in self.flags:
            flag.publish(Bool(data=True))


def main() -> None:
    rclpy.init()
    robot = Robot()
    servers = [Server(name) for name in SERVERS]
    Navigator(servers[-1])
    client = ActionClient(robot, NavigateToPose, "navigate_to_pose")
    executor = SingleThreadedExecutor()
    for node in (robot, *servers):
        executor.add_node(node)

    def until(condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(latest)
            executor.spin_once(timeout_sec=0.1)

    until(lambda: latest.get("state") == "ACTIVE" and client.server_is_ready())
    client.send_goal_async(NavigateToPose.Goal())
    until(lambda: latest.get("base") == "0.5")
    note("estop", "pressed")
    until(lambda: latest.get("state") == "INACTIVE")
    note("estop", "released")
    until(lambda: latest.get("state") == "ACTIVE")
    watched_until = time.monotonic() + 1
    until(lambda: time.monotonic() > watched_until)
    rclpy.shutdown()


if __name__ == "__main__":
    main()
