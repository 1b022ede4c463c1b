"""The guard that users hold."""

import functools
import inspect
import math
import sys
from collections.abc import Callable
from contextvars import ContextVar
from types import TracebackType
from typing import Any, TypeVar, cast

from rclpy.node import Node

from .listener import AutonomyGuardException, Listener, OnLost, Permit
from .rule import Input

Function = TypeVar("Function", bound=Callable[..., Any])

# The permits of the `with guard:` blocks that this thread is in, innermost last.
_entered: ContextVar[tuple[Permit, ...]] = ContextVar("entered", default=())


def _call_site() -> str:
    """The line that called the caller of this."""
    frame = sys._getframe(2)
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"


class AutonomyGuard:
    """Tells a node whether it may act on its own. Unheard or stale input means no.

    It listens on a thread of its own, so waiting on it inside a callback cannot deadlock. Times are
    in seconds; a `timeout` of 0 does not wait and None has no limit. An input whose topic is empty
    is not checked.

    Set `verdict_topic` to `safety_controller/safe_to_navigate` to follow all of the controller's
    rules. Without it a guard knows of no e-stop, latch or hold.
    """

    def __init__(
        self,
        node: Node,
        *,
        state_topic: str = "robot_state",
        mode_topic: str = "autonomous_mode",
        required_state: str = "active",
        require_autonomous_mode: bool = True,
        update_timeout: float = 1.5,
        safety_heartbeat_topic: str = "",
        warning_heartbeat_topic: str = "",
        heartbeat_timeout: float = 1.5,
        verdict_topic: str = "",
        verdict_timeout: float = 0.5,
    ) -> None:
        inputs: list[Input] = []

        def add(topic: str, name: str, limit: float, required: str | bool = True) -> None:
            if not 0 < limit < math.inf:
                raise ValueError(f"{name} must be above 0, not {limit}")
            if topic:
                inputs.append(Input(node.resolve_topic_name(topic), limit, required))

        add(state_topic, "update_timeout", update_timeout, required_state)
        add(mode_topic if require_autonomous_mode else "", "update_timeout", update_timeout)
        add(safety_heartbeat_topic, "heartbeat_timeout", heartbeat_timeout)
        add(warning_heartbeat_topic, "heartbeat_timeout", heartbeat_timeout)
        add(verdict_topic, "verdict_timeout", verdict_timeout)
        if not inputs:
            raise ValueError("a guard with no topic would allow everything")
        self._listener = Listener(node, inputs)

    def is_autonomy_allowed(self) -> bool:
        """Never blocks."""
        return self._passes(0, _call_site())

    def get_blocking_reason(self) -> str | None:
        """Every cause, separated by "; ". None while autonomy is allowed."""
        return self._listener.reason()

    def wait_for_autonomy(self, timeout: float | None = None) -> bool:
        """Returns False if autonomy was not allowed in time."""
        return self._passes(timeout, _call_site())

    def guarded_wait(self, timeout: float | None = None) -> None:
        """Raises AutonomyGuardException if autonomy was not allowed in time."""
        self._listener.grant(timeout, None, _call_site()).release()

    def permit(self, timeout: float | None = None, on_lost: OnLost | None = None) -> Permit:
        """Waits like `guarded_wait`. Use the result in a `with` statement.

        `on_lost(reason)` is called once if permission ends inside the block. It runs on the guard's
        thread, so it must not block.
        """
        return self._listener.grant(timeout, on_lost, _call_site())

    def guarded(
        self, timeout: float | None = None, on_lost: OnLost | None = None
    ) -> Callable[[Function], Function]:
        """A decorator that holds a permit during every call."""
        if callable(timeout):
            raise TypeError("write @guard.guarded(), with the brackets")

        def decorate(function: Function) -> Function:
            if inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function):
                raise TypeError("a generator runs after its call returns: take a permit inside it")

            def call(*args: Any, **kwargs: Any) -> Any:
                with self._listener.grant(timeout, on_lost, _call_site()):
                    return function(*args, **kwargs)

            async def call_async(*args: Any, **kwargs: Any) -> Any:
                with self._listener.grant(timeout, on_lost, _call_site()):
                    return await function(*args, **kwargs)

            wrapper = call_async if inspect.iscoroutinefunction(function) else call
            return cast(Function, functools.wraps(function)(wrapper))

        return decorate

    def close(self) -> None:
        """Every permit is lost and every wait ends."""
        self._listener.close()

    def __enter__(self) -> Permit:
        """`with guard:` is `with guard.permit():`. Leaving the block does not close the guard."""
        permit = self._listener.grant(None, None, _call_site())
        _entered.set((*_entered.get(), permit))
        return permit

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        *outer, permit = _entered.get()
        _entered.set(tuple(outer))
        permit.release()

    def _passes(self, timeout: float | None, call_site: str) -> bool:
        try:
            self._listener.grant(timeout, None, call_site).release()
        except AutonomyGuardException:
            return False
        return True
