"""Large content, such as a map layer, that frozen inputs or a result name by its hash and do not hold."""

import hashlib
from collections.abc import Callable, Iterable
from typing import Annotated, Self

from msgspec import Meta, Struct

# Gives the bytes that have this SHA-256.
Store = Callable[[str], bytes]
# Starts the key of a run's part that holds such content.
PART = "content:"


class Content(Struct, frozen=True, dict=True):
    """Only the hash is stored with its holder. Whoever loads the holder says where the bytes are kept.

    >>> Content.of(b"layer").read()
    b'layer'
    """

    sha256: Annotated[str, Meta(pattern="^[0-9a-f]{64}$")]

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(hashlib.sha256(data).hexdigest()).kept_in(lambda sha256: data)

    def kept_in(self, store: Store) -> Self:
        vars(self)["store"] = store
        return self

    def read(self) -> bytes:
        store: Store = vars(self)["store"]
        return store(self.sha256)

    @property
    def part_key(self) -> str:
        return PART + self.sha256


def attach(contents: Iterable[Content], store: Store) -> None:
    for content in contents:
        content.kept_in(store)
