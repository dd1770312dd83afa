"""The printer's code pages, and the formatting codes of its header and footer."""

import codecs
import re
from collections.abc import Sequence
from functools import cache

from devices.text import Alphabet

CODE_PAGES = ("cp1250", "latin2", "mazovia")
_POLISH = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"
_MAZOVIA = dict(zip(bytes.fromhex("868d9192a4a29ea6a7 8f95909ca5a398a0a1"), _POLISH, strict=True))


def _find_codec(name: str) -> codecs.CodecInfo | None:
    """Python has no Mazovia. It is cp437 with the Polish letters put in."""
    if name != "mazovia":
        return None
    characters = "".join(_MAZOVIA.get(byte, bytes([byte]).decode("cp437")) for byte in range(256))
    positions = codecs.charmap_build(characters)

    def encode(text: str, errors: str = "strict", /) -> tuple[bytes, int]:
        return codecs.charmap_encode(text, errors, positions)

    def decode(data: bytes, errors: str = "strict", /) -> tuple[str, int]:
        return "".join(characters[byte] for byte in data), len(data)

    return codecs.CodecInfo(encode, decode, name=name)  # type: ignore[arg-type]


codecs.register(_find_codec)


@cache
def alphabet(code_page: str) -> Alphabet:
    """Of a code page's upper half, the printer has glyphs for the Polish letters alone."""
    upper_half = bytes(range(128, 256)).decode(code_page, "ignore")
    return Alphabet(code_page, "".join(each for each in upper_half if each not in _POLISH))


def centred(lines: Sequence[str]) -> str:
    """A header or a footer, in which `&` starts a formatting code unless it is doubled."""
    return "\n".join("&c" + line.replace("&", "&&") for line in lines)


def unformatted(text: str) -> list[str]:
    return re.sub("&(.)", lambda code: "&" * (code[1] == "&"), text).splitlines()
