"""Lets an rclpy node act only while the robot is allowed to be autonomous."""

from .autonomy_guard import AutonomyGuard
from .listener import AutonomyGuardException, Permit
from .safe_navigator import Outcome, SafeNavigator

__all__ = ["AutonomyGuard", "AutonomyGuardException", "Outcome", "Permit", "SafeNavigator"]
