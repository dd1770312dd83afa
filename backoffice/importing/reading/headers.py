"""Which field a header names, whatever its case, spacing, accents or script."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from anyascii import anyascii

from backoffice.importing.countries import CURRENCIES

_LONGEST = 80
_JOINING_WORDS = frozenset({"de", "in", "na", "of", "the", "u", "v", "w", "required", "optional"})
_WORD = re.compile(r"[^\W_]+|[€$£]")


def fold(text: str) -> str:
    words = re.findall("[a-z0-9]+", anyascii(text.replace("#", " no ")).lower())
    return "".join(word for word in words if word not in _JOINING_WORDS)


def currency_in(text: str) -> str:
    return next((CURRENCIES[word] for word in _WORD.findall(text.lower()) if word in CURRENCIES), "")


@dataclass(frozen=True)
class Heading:
    field: str
    names: str = ""
    """Separated by commas. The field's own name always counts."""
    vague_names: str = ""
    """These count only where no column has one of the `names`."""
    money: bool = False
    """The header may name a currency too."""


class Vocabulary:
    def __init__(self, headings: Sequence[Heading]) -> None:
        self.fields = [each.field for each in headings]
        self._money = {each.field for each in headings if each.money}
        self._known: dict[str, tuple[str, bool]] = {}
        for each in headings:
            for names, vague in ((each.vague_names, True), (f"{each.field},{each.names}", False)):
                for name in filter(None, map(fold, names.split(","))):
                    if self._known.setdefault(name, (each.field, vague))[0] != each.field:
                        raise ValueError(f"The header {name} would name two fields.")

    def places(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """The columns that name each field best. More than one is an ambiguity."""
        found: dict[bool, dict[str, list[int]]] = {True: {}, False: {}}
        for place, cell in enumerate(cells):
            if cell and len(cell) <= _LONGEST and (meaning := self._meaning(cell)):
                found[meaning[1]].setdefault(meaning[0], []).append(place)
        return found[True] | found[False]

    def _meaning(self, cell: str) -> tuple[str, bool] | None:
        if meaning := self._known.get(fold(cell)):
            return meaning
        bare = _WORD.sub(lambda word: "" if word[0] in CURRENCIES else word[0], cell.lower())
        meaning = self._known.get(fold(bare))
        return meaning if meaning and meaning[0] in self._money else None
