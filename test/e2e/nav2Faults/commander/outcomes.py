"""Prints what SafeNavigator makes of the endings that are no safety stop."""

import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_safety_controller import SafeNavigator
from nav2_simple_commander.robot_navigator import BasicNavigator

rclpy.init()
navigator = BasicNavigator()
safe = SafeNavigator(navigator)
print(safe.run(lambda: navigator.goToPose(PoseStamped())).result)
print(safe.run(lambda: False).result, navigator.getResult().name)

nobody = SafeNavigator(navigator, controller="nobody")
print(nobody.wait_until_allowed(0.1), nobody.get_blocking_reason())
