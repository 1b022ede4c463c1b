"""Stands in for Nav2's package, with its habit: a rejected goal leaves the last result standing."""

from enum import Enum

import rclpy
from action_msgs.msg import GoalStatus
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionClient
from rclpy.node import Node

TaskResult = Enum("TaskResult", "UNKNOWN SUCCEEDED CANCELED FAILED")
RESULTS = {
    GoalStatus.STATUS_SUCCEEDED: TaskResult.SUCCEEDED,
    GoalStatus.STATUS_CANCELED: TaskResult.CANCELED,
    GoalStatus.STATUS_ABORTED: TaskResult.FAILED,
}


class BasicNavigator(Node):
    def __init__(self):
        super().__init__("basic_navigator")
        self._client = ActionClient(self, NavigateToPose, "navigate_to_pose")
        self._ending = None

    def goToPose(self, pose):
        self._client.wait_for_server()
        sending = self._client.send_goal_async(NavigateToPose.Goal(pose=pose))
        rclpy.spin_until_future_complete(self, sending)
        if sending.result().accepted:
            self._ending = sending.result().get_result_async()
        return sending.result().accepted

    def isTaskComplete(self):
        rclpy.spin_until_future_complete(self, self._ending, timeout_sec=0.1)
        return self._ending.done()

    def getResult(self):
        return RESULTS.get(self._ending.result().status, TaskResult.UNKNOWN)
