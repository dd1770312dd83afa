"""A text file's encoding. Where the bytes and the country disagree, nothing is guessed."""

import codecs
import re
from contextlib import suppress

from backoffice.importing.countries import COUNTRIES, CYRILLIC, LATIN
from backoffice.importing.reading.cells import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 500_000
_ADVICE = "Save it as CSV UTF-8 or as XLSX."
# In cp1251 whole words are above ASCII. In cp1250 such letters stand among plain ones.
_CYRILLIC_WORD = re.compile(rb"[\x80-\xff]*[\xc0-\xff]{3}[\x80-\xff]*")
_LATIN_LETTER = rb"[\x8a\x8c\x8e\x8f\x9a\x9c\x9e\x9f\xa3\xa5\xaa\xaf\xb3\xb9\xba\xbf\xc0-\xff]"
_LATIN_WORD = re.compile(rb"[A-Za-z]%b|%b[A-Za-z]" % (_LATIN_LETTER, _LATIN_LETTER))
_LOCAL_LETTER = re.compile("[ąćęłńóśźżăâîșțşţčđšžа-яђјљњћџ]", re.IGNORECASE)
_EUROPEAN_LETTER = re.compile("[\u00c0-\u021b\u0400-\u045f]")
_FIRST_OF_TWO = re.compile("[ÃÄÅÈÐÑĂĹČĐŃРС][^\x00-\x7fа-яА-Я]")
# "ÓŁ" in cp1250 happens to be valid UTF-8, for a letter that none of our languages has.
_NOT_BY_ACCIDENT = re.compile("[^\x00-\x7f\u04c0-\u04ff]")
# ISO 8859-2 has ą, ś, Ś and Ą where cp1250 has these signs.
_LATIN_2 = re.compile(r"[^\W\d][±¶¦ˇ][^\W\d]|\b[¶¦][^\W\d]{2}")


def decode(data: bytes, country: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        with suppress(UnicodeDecodeError):
            text = data.decode()
            if text.isascii() or _NOT_BY_ACCIDENT.search(text):
                return _checked(text)
        if b"\0" in data:
            raise _not_text()
        encoding = "utf-8" if _partly_utf8(data[:_SAMPLE]) else _code_page(data, country)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding, "replace") + ".").splitlines())
        raise Unreadable(
            f"Line {line} is not in {encoding}, unlike the rest. Correct that line. {_ADVICE}"
        ) from None
    if encoding == LATIN and _LATIN_2.search(text, 0, _SAMPLE):
        raise Unreadable(f"The file seems to be in ISO 8859-2, not in cp1250. {_ADVICE}")
    return _checked(text)


def is_garbled(text: str) -> bool:
    """Whether this is UTF-8 that some program once read in a code page."""
    if _FIRST_OF_TWO.search(text):
        for code_page in (LATIN, CYRILLIC, "cp1252", "latin-1"):
            with suppress(UnicodeError):
                if _LOCAL_LETTER.search(text.encode(code_page).decode()):
                    return True
    return "\ufffd" in text


def _checked(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise _not_text()
    return text


def _not_text() -> Unreadable:
    return Unreadable("The file is neither CSV nor XLSX.")


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 20 > len(start) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _partly_utf8(data: bytes) -> bool:
    """Such a file was pasted together or cut short. A code page would garble its good lines."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    good = 0
    for line in lines:
        text = line.decode(errors="replace")
        if errors := text.count("\ufffd"):
            good += len(_EUROPEAN_LETTER.findall(text)) > 2 * errors
        else:
            good += bool(_LOCAL_LETTER.search(text))
    return good * 10 > len(lines)


def _code_page(data: bytes, country: str) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 1) if first else 0
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[start : start + _SAMPLE])
    cyrillic = sum(bool(_CYRILLIC_WORD.fullmatch(word[:40])) for word in words)
    latin = sum(bool(_LATIN_WORD.search(word)) for word in words)
    seen = CYRILLIC if cyrillic > 2 * latin else LATIN if latin > 2 * cyrillic else None
    usual = COUNTRIES[country].code_pages if country in COUNTRIES else ()
    if len(usual) == 1:
        # A brand or a slip of the keyboard puts a few words of one script into a file of the other.
        if seen not in (None, usual[0]) and (seen == CYRILLIC or not re.search(rb"[\xe0-\xff]{3}", data)):
            raise Unreadable(
                f"The file seems to be in {seen}, but files from {country} are in {usual[0]}. "
                f"Check the country. {_ADVICE}"
            )
        return usual[0]
    if seen is None or (country and not usual):
        choose = "" if country else "Choose its country. "
        raise Unreadable(f"The file is not in UTF-8, and its code page cannot be told. {choose}{_ADVICE}")
    return seen
