"""Evaluates the expressions on stdin with real Python and prints what each one gives."""

import json
import math
import struct
import sys
import warnings


class Message:
    """Makes new float objects on each read, as rclpy's arrays do: `in` tests identity first."""

    def __init__(self, source: str) -> None:
        self.source = compile(source, "message", "eval")

    def __getattr__(self, name: str) -> object:
        fields = eval(self.source)
        if name not in fields:
            raise AttributeError(name)
        return fields[name]


def encode(value: object) -> object:
    if isinstance(value, (list, tuple)):
        return {type(value).__name__: [encode(item) for item in value]}
    if isinstance(value, float):
        return {"float": struct.pack(">d", value).hex()}
    if isinstance(value, int) and not isinstance(value, bool):
        return {"int": str(value)}
    if isinstance(value, complex):
        raise ValueError("complex")
    return value


def outcome(source: str, message: Message) -> object:
    try:
        return {"value": encode(eval(source, {"math": math, "msg": message}))}
    except SyntaxError:
        return {"raises": "SyntaxError"}
    except Exception as error:
        return {"raises": type(error).__name__}


warnings.simplefilter("ignore")
request = json.load(sys.stdin)
message = Message(request["message"])
json.dump([outcome(source, message) for source in request["sources"]], sys.stdout)
