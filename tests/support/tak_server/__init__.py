"""A mock of TAK Server 5.7, written from notes on its source and without any of Picket's code."""

from .server import TakServer

__all__ = ["TakServer"]
