import codecs
import io

import pytest

from backoffice.importing.reading.cells import MOST_BYTES, MOST_ROWS, TooLarge, Unreadable
from backoffice.importing.reading.table import read_bytes
from tests.support.spreadsheets import catalogue, imported, planned, problems

pytestmark = pytest.mark.django_db

CLEAN = (
    'number;name;price;vat;barcode\n1;Chleb żytni;6,49;5;0012345678905\n2;"Sok ""Łąka""; 1 l";1234,50;23;\n'
)
GOODS = [("1", "Chleb żytni", "6.49", "5", "0012345678905"), ("2", 'Sok "Łąka"; 1 l', "1234.50", "23", "")]


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        *(("utf-8", "\n"), ("utf-8", "\r"), ("utf-8-sig", "\r\n"), ("cp1250", "\r\r\n")),
        *(("utf-16", "\r\n"), ("utf-16-le", "\r"), ("utf-16-be", "\n"), ("utf-32", "\n")),
    ],
)
def test_any_encoding_and_line_end_gives_the_same_catalogue(encoding, line_end):
    imported(CLEAN.replace("\n", line_end).encode(encoding))
    assert catalogue() == GOODS


@pytest.mark.parametrize("declared", [False, True])
@pytest.mark.parametrize("separator", ",;\t|")
def test_the_separator_is_found_from_the_header(separator, declared):
    rows = [["Cennik; marzec, 2026"], ["Nr", "Nazwa", "Cena", "VAT"], ["1", '"a,b;c\td|e"', '"1,50"', "5"]]
    imported(f"sep={separator}\r\n" * declared + "\r\n".join(map(separator.join, rows)))
    assert catalogue("name", "price") == [("a,b;c d|e", "1.50")]


@pytest.mark.parametrize(
    "text",
    [
        f"Cennik;;;;\n\nNr;Data\n;;;;\n{CLEAN}",
        f'"Sklep" Sp. z o.o.\n{CLEAN}',
        CLEAN.replace("\n", "\n\n ; ;\n"),
        CLEAN.replace("\n", ";;\n"),
        CLEAN.replace("23;\n", "23"),
        CLEAN.replace("\n2", "\nnumber;name;price;vat;barcode\n2"),
        CLEAN.replace("1;Chleb żytni;", " 1 ; Chleb z\u0307ytni\u200b\u00a0;"),
        f"\ufeff\ufeff{CLEAN}\x1a",
    ],
)
def test_titles_empty_rows_and_padding_change_nothing(text):
    imported(text)
    assert catalogue() == GOODS


@pytest.mark.parametrize(
    ("country", "encoding", "header", "name"),
    [
        ("PL", "cp1250", "Nr PLU;NAZWA TOWARU;Cena brutto (zł);Stawka VAT [%]", "Żółć"),
        ("PL", "cp1250", "  plu ;nazwa;CENA;ptu", "PÓŁ LITRA"),
        ("BG", "cp1251", "№;Наименование;Цена с ДДС, €;ДДС %", "Хляб Добруджа"),
        ("BG", "cp1251", "PLU;name;price;vat", "Coca-Cola 2л"),
        ("RS", "cp1251", "Шифра;Назив артикла;Цена;Стопа ПДВ-а", "Ђумбир љути"),
        ("RS", "cp1250", "Šifra artikla;Naziv;Cena (RSD);Poreska stopa", "Đumbir čaša"),
        ("RS", "cp1250", "SIFRA;Naziv;Cena;PDV", "Ćevapčići"),
        ("RO", "cp1250", "Cod;Denumire;Preţ;Cotă TVA", "Pâine cu seminţe"),
        ("RO", "utf-8", "Număr;Denumire produs;Preț de vânzare (lei);TVA", "Brânză și țelină"),
        ("DE", "utf-8", "PLU_Number;Item Name*;Unit-Price;VAT Rate", "Brötchen"),
    ],
)
def test_local_headers_and_code_pages_are_read(country, encoding, header, name):
    imported(f"{header}\n7;{name};2,50;20\n".encode(encoding), country=country)
    assert catalogue("country", "number", "name", "price", "vat") == [(country, "7", name, "2.50", "20")]


def test_columns_come_in_any_order_and_others_are_named_as_ignored():
    plan = imported(
        "Lp.;VAT;Cena netto;Kod;Cena;Opis;Nazwa;PLU\n1;23;10;X;12,30;Długi;Kawa;7\n;;10;;;Razem;;\n"
    )
    assert catalogue() == [("7", "Kawa", "12.30", "23", "")]
    assert [column.header for column in plan.kind.table.ignored] == ["Lp.", "Cena netto", "Kod", "Opis"]


@pytest.mark.parametrize(
    ("data", "country", "cause"),
    [
        (b"", "PL", "empty"),
        (b"number;name\n", "PL", "no rows below the header in row 1"),
        (b"1;Chleb;6,49;5\n", "PL", "No header was found"),
        (b"Cennik\nname;price\nChleb;1\n", "PL", "header in row 2 has no column for number"),
        (b"nr;Cena;price\n1;2;3\n", "PL", r"B \(Cena\) and C \(price\) could both be the price"),
        (b'nr;name\n1;a\n2;"Sok\n3;b\n', "PL", "Row 3 has a quotation mark"),
        (b'nr;name\n1;"Milka" mleczna\n', "PL", "Row 2 has a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1", "PL", "neither CSV nor XLSX"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "PL", "old XLS"),
        ("nr;name\n1;Хляб\n".encode("cp1251"), "PL", "seems to be in cp1251"),
        ("nr;name\n1;Masło\n".encode("cp1250"), "BG", "seems to be in cp1250"),
        ("nr;name\n1;Mąka\n".encode("iso8859-2"), "PL", "ISO 8859-2"),
        ("nr;name\n1;Cola 2 л\n".encode("cp1251"), "RS", "code page cannot be told"),
        ("nr;name\n1;Brötchen\n".encode("cp1252"), "DE", "code page cannot be told"),
        ("nr;name\n1;Masło\n".encode() + "2;Mąka\n".encode("cp1250"), "PL", "Line 3 is not in utf-8"),
        (b"nr;name\n1;\xe9" + "Żółć".encode(), "PL", "Line 2 is not in utf-8"),
        (codecs.BOM_UTF16_LE + "nr;name\n1;a".encode("utf-16-le")[:-1], "PL", "Line 2 is not in utf-16"),
    ],
)
def test_a_file_that_cannot_be_read_safely_is_refused_with_the_cause(data, country, cause):
    with pytest.raises(Unreadable, match=cause):
        planned(data, country=country)


@pytest.mark.parametrize("barcode", ["", "96385074"])
def test_a_decimal_comma_without_quotes_does_not_become_the_vat_rate(barcode):
    [problem] = problems(f"number,name,price,vat,barcode\n1,Chleb,12,50,23,{barcode}\n")
    assert problem.startswith("Row 2: The row has more cells than the header.")


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    text = 'sep=;\nCennik\n\nnr;name;price;vat\n1;"two\nlines";1;5\n\n2;Sok;x;5\n'
    assert problems(text) == [
        'Row 6, column C (price), "x": This is not a price. Write it as 12,50 or 12.50.'
    ]


@pytest.mark.parametrize(
    ("row", "count"), [(b"1;a\n", MOST_ROWS + 1), (b"\n", 2_000_000), (b";", 1_000_000), (b"a;", 2000)]
)
def test_too_many_rows_or_columns_are_refused_before_the_database_is_asked(
    row, count, django_assert_num_queries
):
    with django_assert_num_queries(0), pytest.raises(TooLarge):
        planned(b"nr;name\n" + row * count)


def test_a_file_may_be_exactly_as_large_as_the_limit():
    assert len(read_bytes(io.BytesIO(bytes(MOST_BYTES)))) == MOST_BYTES
    with pytest.raises(TooLarge, match="50 MB"):
        read_bytes(io.BytesIO(bytes(MOST_BYTES + 1)))
