"""A node beside the user's, which we can spin without running any of their callbacks."""

import itertools

from rclpy.node import Node

_numbers = itertools.count(1)


def hidden_node(owner: Node, purpose: str) -> Node:
    """Remappings do not reach it, so resolve its topics through the owner."""
    return Node(
        f"_{owner.get_name()}_{purpose}_{next(_numbers)}",
        namespace=owner.get_namespace(),
        context=owner.context,
        # A `__node` remapping would make this a twin.
        use_global_arguments=False,
        enable_rosout=False,
        start_parameter_services=False,
    )
