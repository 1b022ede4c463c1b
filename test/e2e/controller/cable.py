"""A bad cable between two tap devices: 5 to 15 ms of delay, bursts of loss, and a cut on request.

It lives in a network namespace of the test's own. Lines on stdin: "cut" and "mend".
"""

import collections
import fcntl
import os
import random
import select
import struct
import sys
import time

TUNSETIFF = 0x400454CA
TAP_WITHOUT_PACKET_INFO = 0x0002 | 0x1000


def open_tap(name):
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH", name.encode(), TAP_WITHOUT_PACKET_INFO))
    return tap


def is_lost():
    """A fifth of the packets, for half a second in every four."""
    return time.monotonic() % 4 < 0.5 and random.random() < 0.2


near, far = open_tap("near"), open_tap("far")
print("ready", flush=True)
random.seed(1)
in_flight = collections.deque()
is_cut = False
end = time.monotonic() + 300
while time.monotonic() < end:
    wait = max(0, in_flight[0][0] - time.monotonic()) if in_flight else 1
    for source in select.select([near, far, 0], [], [], wait)[0]:
        try:
            data = os.read(source, 65536)
        except OSError:
            sys.exit()  # A host is gone.
        if source == 0 and not data:
            sys.exit()
        elif source == 0:
            is_cut = data.split()[-1] == b"cut"
        elif not is_cut and not is_lost():
            due = time.monotonic() + random.uniform(0.005, 0.015)
            in_flight.append((due, far if source == near else near, data))
    while in_flight and in_flight[0][0] <= time.monotonic():
        _, target, data = in_flight.popleft()
        try:
            os.write(target, data)
        except OSError:
            pass  # That end is not up yet.
