"""gRPC with raw bytes, for requests that no client of ours would send."""

import queue

import grpc

from live_server import PATIENCE, SERVICE


def varint(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number // 128)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    data = value.encode() if isinstance(value, str) else value
    return varint(number << 3 | 2) + varint(len(data)) + data


class Wire:
    def __init__(self, server, token="", options=()):
        self.channel = grpc.insecure_channel(server.grpc, [("grpc.enable_http_proxy", 0), *options])
        self.metadata = [("authorization", f"Bearer {token}")] if token else []

    def open(self, rpc, requests):
        """Any call is a stream both ways on the wire."""
        call = self.channel.stream_stream(SERVICE + rpc)
        return call(iter(requests), metadata=self.metadata, timeout=PATIENCE)

    def converse(self, rpc):
        """A stream, and the queue of its requests. None ends them."""
        requests = queue.Queue()
        return self.open(rpc, iter(requests.get, None)), requests

    def code(self, rpc, request):
        return code_of_next(self.open(rpc, [request]))


def code_of_next(stream):
    try:
        next(stream)
        return "OK"
    except grpc.RpcError as error:
        return error.code().name
