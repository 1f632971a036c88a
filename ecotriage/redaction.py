"""Takes secrets out of logs and tracebacks, whichever library writes them."""

import html
import logging
import re
import sys
import threading
import traceback
from collections.abc import Iterable
from types import TracebackType
from typing import Any
from urllib.parse import quote

MASK = "[hidden]"
# Hiding anything shorter would garble every line, and so give it away.
_SHORTEST = 4
# Whoever has one of these links can get into an account, or read a published report.
_KEY_IN_A_LINK = re.compile(r"(/welcome/|/public/|/accounts/link/|/accounts/reset/[\w-]+/)[\w:%-]{20,}")
_patterns: dict[str, re.Pattern[str]] = {}
_make_plain_record = logging.getLogRecordFactory()


def redacted(text: str) -> str:
    # The longest first, in case one holds another.
    for secret in sorted(_patterns, key=len, reverse=True):
        text = _patterns[secret].sub(MASK, text)
    return _KEY_IN_A_LINK.sub(rf"\1{MASK}", text)


def _spellings(letter: str) -> str:
    """A pattern for it as it is, in a URL, in HTML, and in a repr, which may itself be in a repr."""
    plain = {letter, quote(letter, safe="", errors="replace"), html.escape(letter), repr(letter)[1:-1]}
    pattern = f"(?:{'|'.join(map(re.escape, sorted(plain)))})"
    if letter in "\\'\"":
        return rf"\\{{0,7}}{pattern}"
    return pattern


def hide(secrets: Iterable[str]) -> None:
    """From now on, in this process."""
    for secret in secrets:
        if len(secret) >= _SHORTEST:
            _patterns[secret] = re.compile("".join(map(_spellings, secret)))
    # Not a filter or formatter, since gunicorn and Celery add handlers of their own.
    logging.setLogRecordFactory(_make_record)
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _print_traceback
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = _print_traceback_of_thread


def _make_record(*args: Any, **kwargs: Any) -> logging.LogRecord:
    record = _make_plain_record(*args, **kwargs)
    try:
        message = record.getMessage()
    except (TypeError, ValueError, KeyError):
        # Logging would report the mismatch by printing the arguments as they are.
        message = f"{record.msg} {record.args}"
        record.msg, record.args = message, ()
    if redacted(message) != message:
        record.msg, record.args = redacted(message), ()
    if isinstance(record.exc_info, tuple) and record.exc_info[1] is not None:
        # A formatter takes this text in place of making its own.
        record.exc_text = redacted("".join(traceback.format_exception(*record.exc_info))).rstrip("\n")
    return record


def _print_traceback(kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
    print(redacted("".join(traceback.format_exception(kind, error, trace))), end="", file=sys.stderr)


def _print_traceback_of_thread(failure: threading.ExceptHookArgs) -> None:
    if failure.exc_type is not SystemExit:
        print(f"Exception in thread {failure.thread.name if failure.thread else ''}:", file=sys.stderr)
        _print_traceback(failure.exc_type, failure.exc_value, failure.exc_traceback)
