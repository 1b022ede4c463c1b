"""Prints an MCAP file as JSON, read through its index and decoded by its own schemas."""

import json
import sys

from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory


def fields(message: object) -> dict[str, object]:
    return {name: getattr(message, name) for name in getattr(message, "__slots__", ())}


with open(sys.argv[1], "rb") as file:
    reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
    content = {
        "profile": reader.get_header().profile,
        "metadata": {record.name: record.metadata for record in reader.iter_metadata()},
        "messages": [
            {
                "topic": channel.topic,
                "type": schema.name if schema else None,
                "time": message.log_time / 1e6,
                "value": decoded,
            }
            for schema, channel, message, decoded in reader.iter_decoded_messages()
        ],
    }
json.dump(content, sys.stdout, default=fields)
