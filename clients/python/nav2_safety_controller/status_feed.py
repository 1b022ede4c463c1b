"""The controller's status, read whenever it is asked for."""

from dataclasses import dataclass
from time import monotonic

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from .hidden_node import hidden_node

# It comes once a second and on each change, and waits in this queue until the script next asks.
_QOS = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@dataclass(frozen=True)
class Status:
    # A hold is active, but not safe.
    is_active: bool
    is_safe: bool
    reason: str


class StatusFeed:
    """Has a hidden node and executor of its own, so that reading runs none of the script's code."""

    def __init__(self, owner: Node, topic: str) -> None:
        self.latest: Status | None = None
        self._news: list[Status] = []
        self._node = hidden_node(owner, "status")
        self._node.create_subscription(
            DiagnosticStatus, owner.resolve_topic_name(topic), self._hear, _QOS
        )
        self._executor = SingleThreadedExecutor(context=owner.context)
        self._executor.add_node(self._node)

    def read(self, timeout: float = 0) -> list[Status]:
        """All that has come since the last call, oldest first. Waits this long for the first."""
        deadline = monotonic() + timeout
        while not self._news and monotonic() < deadline:
            self._executor.spin_once(timeout_sec=max(0, deadline - monotonic()))
        # The executor hands over one message a turn, and may spend a turn on nothing.
        idle_turns = 0
        while idle_turns < 2:
            count = len(self._news)
            self._executor.spin_once(timeout_sec=0)
            idle_turns = idle_turns + 1 if len(self._news) == count else 0
        news, self._news = self._news, []
        return news

    def close(self) -> None:
        self._executor.shutdown()
        self._node.destroy_node()

    def _hear(self, message: DiagnosticStatus) -> None:
        values = {it.key: it.value for it in message.values}
        self.latest = Status(
            is_active=values.get("state") == "ACTIVE",
            is_safe=values.get("safe_to_navigate") == "true",
            reason=values.get("blocking_condition") or message.message,
        )
        self._news.append(self.latest)
