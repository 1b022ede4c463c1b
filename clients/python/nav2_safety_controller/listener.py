"""Keeps the rule fed on a thread of its own, and hands out and revokes permits."""

import atexit
import logging
import math
import threading
from collections.abc import Callable
from time import monotonic
from types import TracebackType

from rclpy.node import Node

from .blockage import Blockage
from .ros_link import RosLink
from .rule import Input, Rule

_TICK = 0.02
_GRAPH_PERIOD = 0.25

OnLost = Callable[[str], object]


class AutonomyGuardException(Exception):
    """Autonomy was not allowed in time. The message is the reason."""


class Permit:
    """Permission for one piece of work: true while it holds. Once lost it stays lost."""

    def __init__(self, listener: "Listener", on_lost: OnLost | None, call_site: str) -> None:
        self._listener = listener
        self._on_lost = on_lost
        self._call_site = call_site
        self._lost: str | None = None

    @property
    def lost_reason(self) -> str | None:
        self._listener.revoke()
        return self._lost

    def __bool__(self) -> bool:
        return self.lost_reason is None

    def release(self) -> None:
        """After this returns, the callback is not running and never will."""
        self._listener.release(self)

    def __enter__(self) -> "Permit":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.release()


class Listener:
    def __init__(self, node: Node, inputs: list[Input]) -> None:
        # Held while callbacks run, and taken before the other. A callback may release its permit.
        self._calling = threading.RLock()
        # Covers everything below. Never held across a callback or a ROS call.
        self._changed = threading.Condition()
        self._link = RosLink(node, inputs, self._hear)
        self._rule = Rule(inputs, monotonic())
        self._blockage = Blockage()
        self._permits: set[Permit] = set()
        self._ended: str | None = None
        self._thread = threading.Thread(target=self._run, name="autonomy guard", daemon=True)
        self._thread.start()
        # A daemon thread that is still inside rcl when the interpreter ends aborts the process.
        atexit.register(self.close)

    def reason(self) -> str | None:
        with self._changed:
            return self._ended or self._rule.reason(monotonic())

    def grant(self, timeout: float | None, on_lost: OnLost | None, call_site: str) -> Permit:
        if timeout is not None and not timeout >= 0:
            raise ValueError(f"timeout must be 0 or more, not {timeout}")
        deadline = monotonic() + (math.inf if timeout is None else timeout)
        with self._changed:
            while reason := self.reason():
                self._blockage.begin(call_site, monotonic())
                if self._ended or monotonic() >= deadline:
                    raise AutonomyGuardException(reason)
                self._changed.wait(min(deadline - monotonic(), 1))
            permit = Permit(self, on_lost, call_site)
            self._permits.add(permit)
            return permit

    def release(self, permit: Permit) -> None:
        # Without a callback there is nothing to wait for, and a plain check must never block.
        with self._calling if permit._on_lost else self._changed, self._changed:
            self._permits.discard(permit)

    def revoke(self) -> None:
        """Marks every permit lost if autonomy is not allowed."""
        with self._changed:
            if reason := self.reason():
                for permit in (it for it in self._permits if not it._lost):
                    permit._lost = reason
                    self._blockage.begin(permit._call_site, monotonic())

    def close(self) -> None:
        with self._changed:
            self._ended = self._ended or "the guard is closed"
        atexit.unregister(self.close)
        if threading.current_thread() is not self._thread:
            self._thread.join()

    def _hear(self, source: Input, value: str | bool) -> None:
        with self._changed:
            self.revoke()  # It may have been stale until this very message.
            self._rule.hear(source, value, monotonic())

    def _review(self) -> None:
        with self._changed:
            self._rule.tick(monotonic())
            self.revoke()
            if self._ended or not self.reason():
                self._changed.notify_all()
            lost = [it for it in self._permits if it._lost]
        with self._calling:
            for permit in lost:
                self._tell(permit)

    def _tell(self, permit: Permit) -> None:
        with self._changed:
            if permit not in self._permits:
                return
            self._permits.remove(permit)
        try:
            if permit._on_lost and permit._lost:
                permit._on_lost(permit._lost)
        except Exception:
            logging.getLogger(__name__).exception("an on_lost callback failed")

    def _run(self) -> None:
        try:
            self._listen()
        except Exception as error:
            why = f"the guard cannot listen: {error}" if self._link.is_up() else "ROS has shut down"
            with self._changed:
                self._ended = self._ended or why
        self._review()
        self._link.close()

    def _listen(self) -> None:
        matched_at = -math.inf
        while not self._ended:
            self._link.receive(_TICK)
            self._review()
            with self._changed:
                diagnostic = self._blockage.report(self.reason(), monotonic())
            if diagnostic:
                self._link.publish(diagnostic)
            if monotonic() - matched_at > _GRAPH_PERIOD:
                counts = self._link.match_publishers()
                with self._changed:
                    self._rule.count_publishers(counts)
                matched_at = monotonic()
