"""Content as its difference from similar content, which is a small part of it where little has changed."""

import zstandard

# Both must fit in the window that Zstandard reads by default.
LARGEST = 60_000_000
# The slow search finds much more, and takes about half a second for this much.
_SMALL = 1_200_000


def _dictionary(base: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(base, dict_type=zstandard.DICT_TYPE_RAWCONTENT)


def difference(content: bytes, base: bytes) -> bytes:
    """
    >>> base = bytes(range(256)) * 4
    >>> patched(difference(base + b"more", base), base) == base + b"more"
    True
    """
    size = len(content) + len(base)
    search = zstandard.ZstdCompressionParameters.from_level(
        19 if size < _SMALL else 9,
        source_size=len(content),
        dict_size=len(base),
        window_log=max(size.bit_length(), 10),
        write_checksum=1,
    )
    return zstandard.ZstdCompressor(dict_data=_dictionary(base), compression_params=search).compress(content)


def patched(changes: bytes, base: bytes) -> bytes:
    return zstandard.ZstdDecompressor(dict_data=_dictionary(base)).decompress(changes)
