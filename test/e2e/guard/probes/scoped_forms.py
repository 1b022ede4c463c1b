"""Uses the guard as a node would, never closes it, and prints what happens."""

import asyncio
import queue
import threading
import time

import rclpy
from nav2_safety_controller import AutonomyGuard, AutonomyGuardException
from std_msgs.msg import String

rclpy.init(args=["--ros-args", "-r", "__ns:=/forms", "-r", "robot_state:=remapped"])
node = rclpy.create_node("user")
guard = AutonomyGuard(node, require_autonomous_mode=False, update_timeout=30)
publisher = node.create_publisher(String, "robot_state", 10)
losses = queue.Queue()
done = threading.Event()


@guard.guarded(timeout=0)
def add(a, b):
    return a + b


@guard.guarded(timeout=0)
async def double(a):
    return 2 * a


@guard.guarded(on_lost=losses.put)
def stop_the_robot():
    publisher.publish(String(data="disabled"))
    return losses.get(timeout=30)


def activate():
    while guard.get_blocking_reason():
        publisher.publish(String(data="active"))
        time.sleep(0.05)


def work():
    try:
        add(1, 2)
    except AutonomyGuardException as error:
        print("refused:", error)
    activator = threading.Thread(target=activate)
    activator.start()
    with guard as permit:
        print("with:", bool(permit))
    activator.join()
    print("decorated:", add(1, b=2))
    print("coroutine:", asyncio.run(double(2)))
    print("lost:", stop_the_robot())
    done.set()


node.create_timer(0.01, work)
while not done.is_set():
    rclpy.spin_once(node)
rclpy.shutdown()
print("after shutdown:", guard.wait_for_autonomy())
