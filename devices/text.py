"""Makes any text safe to put into a printer's field."""

import textwrap
import unicodedata
from dataclasses import dataclass
from functools import cache

from anyascii import anyascii

# Letters that the code pages lack, but have a near twin for.
_TWINS = str.maketrans("șțȘȚѝЍ", "şţŞŢиИ")
# Printable stand-ins for characters that some protocols read as separators.
_STAND_INS = str.maketrans({";": ",", ",": ".", "|": "/", "`": "'", "&": "+"})


@dataclass(frozen=True)
class Alphabet:
    code_page: str
    forbidden: str = ""
    """Characters that the code page has, but the protocol gives a meaning to."""

    def fit(self, text: str, width: int | None = None) -> str:
        """One line that prints as text: transliterated where needed, and cut to `width`."""
        return " ".join(self._safe(text).split())[:width].rstrip()

    def wrap(self, text: str, width: int) -> list[str]:
        """The whole text over as many lines as it needs. An empty line stays."""
        return [row for line in text.splitlines() or [""] for row in self._rows(line, width)]

    def line(self, text: str) -> str:
        """Like `fit`, but keeps the spaces with which the text is laid out."""
        return self._safe(text).rstrip()

    def _safe(self, text: str) -> str:
        text = unicodedata.normalize("NFC", text)
        return text if _plain_characters(self).issuperset(text) else "".join(map(self._character, text))

    def _rows(self, line: str, width: int) -> list[str]:
        return textwrap.wrap(self.line(line), width) or [""]

    def _character(self, character: str) -> str:
        category = unicodedata.category(character)
        if category == "Cc" or category.startswith("Z"):
            return " "
        if category.startswith("C"):
            return ""
        for candidate in (character, character.translate(_TWINS)):
            if self._prints(candidate):
                return candidate
        spelled = (each if self._prints(each) else each.translate(_STAND_INS) for each in anyascii(character))
        return "".join(each if self._prints(each) else " " for each in spelled)

    def _prints(self, character: str) -> bool:
        encodable = bool(character.encode(self.code_page, "ignore"))
        return encodable and character.isprintable() and character not in self.forbidden


@cache
def _plain_characters(alphabet: Alphabet) -> frozenset[str]:
    """The code page's characters that print as they are. Nearly all text has no others."""
    characters = bytes(range(256)).decode(alphabet.code_page, "ignore")
    return frozenset(each for each in characters if alphabet._character(each) == each)
