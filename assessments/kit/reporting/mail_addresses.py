"""What may be published holds no e-mail address, though an account's name or a score's note can."""

import re
from typing import TypeVar

import msgspec

Worded = TypeVar("Worded", bound=msgspec.Struct)
_DOMAIN = re.compile(r"@(?<=\w@)(?:[\w-]+\.)+[^\W\d_]{2,}")


def without_addresses(value: Worded) -> Worded:
    text, found = _DOMAIN.subn("@…", msgspec.json.encode(value).decode())
    return msgspec.json.decode(text, type=type(value)) if found else value
