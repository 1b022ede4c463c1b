"""A guard's ROS side: a hidden node with an executor of its own. For one thread at a time."""

from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool, String

from .blockage import Diagnostic
from .hidden_node import hidden_node
from .rule import Input


class RosLink:
    def __init__(
        self, guarded: Node, inputs: list[Input], on_message: Callable[[Input, str | bool], None]
    ) -> None:
        self._name: str = guarded.get_fully_qualified_name()
        self._inputs = inputs
        self._on_message = on_message
        self._node = hidden_node(guarded, "guard")
        self._diagnostics = self._node.create_publisher(
            DiagnosticArray, guarded.resolve_topic_name("/diagnostics"), 10
        )
        self._reliable = {it: self._subscribe(it, ReliabilityPolicy.RELIABLE) for it in inputs}
        self._executor = SingleThreadedExecutor(context=guarded.context)
        self._executor.add_node(self._node)

    def receive(self, timeout: float) -> None:
        self._executor.spin_once(timeout_sec=timeout)

    def match_publishers(self) -> dict[Input, int]:
        """Inputs start reliable, so that no stop is lost; a best-effort publisher ends that.

        Returns how many publishers each input has.
        """
        counts = {}
        for source in self._inputs:
            publishers = self._node.get_publishers_info_by_topic(source.topic)
            counts[source] = len(publishers)
            if source in self._reliable and any(
                it.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT for it in publishers
            ):
                self._node.destroy_subscription(self._reliable.pop(source))
                self._subscribe(source, ReliabilityPolicy.BEST_EFFORT)
        return counts

    def publish(self, diagnostic: Diagnostic) -> None:
        values = {"node": self._name, **diagnostic.values}
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if diagnostic.is_blocking else DiagnosticStatus.OK,
            name=f"{self._name}: autonomy guard",
            message=diagnostic.message,
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._diagnostics.publish(array)

    def is_up(self) -> bool:
        return bool(self._node.context.ok())

    def close(self) -> None:
        self._executor.shutdown()
        self._node.destroy_node()

    def _subscribe(self, source: Input, reliability: ReliabilityPolicy) -> Any:
        return self._node.create_subscription(
            Bool if source.required is True else String,
            source.topic,
            lambda message: self._on_message(source, message.data),
            QoSProfile(depth=10, reliability=reliability),
        )
