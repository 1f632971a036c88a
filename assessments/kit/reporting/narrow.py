"""Asking for charts at a phone's width. It loads no matplotlib."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_wanted = ContextVar("narrow", default=False)


class TooWide(Exception):
    """This chart's words cannot be set clear of each other at a phone's width."""


@contextmanager
def narrowly(wanted: bool = True) -> Iterator[None]:
    """Every chart drawn in here is laid out for a phone, or raises TooWide."""
    token = _wanted.set(wanted)
    try:
        yield
    finally:
        _wanted.reset(token)


def is_narrow() -> bool:
    return _wanted.get()
