import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.text import Alphabet

LATIN, CYRILLIC, STRICT = Alphabet("cp1250"), Alphabet("cp1251"), Alphabet("cp1250", ";,|*")


@pytest.mark.parametrize(
    ("alphabet", "text", "printed"),
    [
        (LATIN, "Chleb żytni", "Chleb żytni"),
        (LATIN, "z\u0307ytni", "żytni"),
        (LATIN, "Brânză și țuică", "Brânză şi ţuică"),
        (LATIN, "Хляб", "Khlyab"),
        (CYRILLIC, "Хляб ѝ Ђевђелија", "Хляб и Ђевђелија"),
        (CYRILLIC, "Żółć", "Zolc"),
        (LATIN, " a\tb\r\nc\x03d\xa0 e\u2028", "a b c d e"),
        (LATIN, "a\u202eb\u200bc\xadd\ud800", "abcd"),
        (Alphabet("cp1250", ";"), "salt; pepper", "salt, pepper"),
        (Alphabet("cp1250", ";"), "salt\uff1b pepper", "salt, pepper"),
        (STRICT, "1,5*2;a|b", "1.5 2 a/b"),
    ],
)
def test_text_is_kept_where_the_printer_has_it_and_respelled_where_not(alphabet, text, printed):
    assert alphabet.fit(text) == printed


def test_the_width_counts_what_is_printed():
    assert LATIN.fit("ЩЩЩ", 6) == "ShchSh"
    assert LATIN.fit("Rye bread", 4) == "Rye"


def test_wrapping_keeps_layout_empty_lines_and_long_words():
    assert LATIN.wrap("  a   b\n\none two three\nabcdefghij", 8) == [
        *("  a   b", ""),
        *("one two", "three"),
        *("abcdefgh", "ij"),
    ]
    assert LATIN.wrap("", 8) == [""]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.sampled_from([CYRILLIC, STRICT]), st.text(max_size=30), st.integers(1, 20))
def test_fitted_text_fits_and_wrapped_text_loses_nothing(alphabet, text, width):
    fitted, rows = alphabet.fit(text, width), alphabet.wrap(text, width)
    assert alphabet.fit(fitted, width) == fitted
    assert all(len(row.encode(alphabet.code_page)) <= width for row in (fitted, *rows))
    assert "".join(rows).replace(" ", "") == alphabet.fit(text).replace(" ", "")


@pytest.mark.parametrize("alphabet", [CYRILLIC, STRICT])
def test_no_character_becomes_a_separator_or_a_control_code(alphabet):
    blocks = range(0x3400), range(0xD7F0, 0xD810), range(0xFB00, 0x10000), range(0x1F100, 0x1F700)
    printed = alphabet.fit("".join(chr(point) for block in blocks for point in block))
    assert not set(printed) & set(alphabet.forbidden)
    assert not set(printed.encode(alphabet.code_page)) & {*range(0x20), 0x7F}
