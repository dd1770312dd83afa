import pytest
from django.core.management import CommandError, call_command

from backoffice.models import Change
from tests.support.spreadsheets import catalogue

pytestmark = pytest.mark.django_db


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "plus.csv").write_text(text, "cp1250")
        call_command("import", "plus", str(tmp_path / "plus.csv"), *options)
        return capsys.readouterr()

    return run


def test_a_dry_run_lists_the_rows_and_a_real_one_writes_them(run):
    text = "Nr;Nazwa;Cena;VAT;Uwagi\n1;Masło;7,99;5;x\n"
    printed = run(text, "--country", "pl", "--dry-run")
    assert printed.out.startswith("add 1: name Masło; price 7.99; vat 5\nNothing was written.")
    assert (printed.err, catalogue()) == ("Ignored columns: E (Uwagi)\n", [])
    assert run(text, "--country", "PL").out == "Imported: 0 unchanged, 1 added, 0 changed, 0 refused.\n"
    assert (catalogue("name"), Change.objects.get().actor) == ([("Masło",)], "command")
    assert "change 1: price 7.99 -> 8.00" in run("nr;cena\n1;8", "--country", "PL", "--dry-run").out


def test_refused_rows_are_listed_and_fail_the_command(run, capsys):
    with pytest.raises(CommandError, match=r"Nothing was imported.*1 refused"):
        run("Nr;Nazwa;Cena;VAT\n1;Masło;7;5\n2;Ser;1,234;5\n", "--country", "PL")
    assert capsys.readouterr().err.startswith('Row 3, column C (Cena), "1,234": This is ambiguous')
    assert catalogue() == []


def test_a_missing_country_or_file_is_named(run, tmp_path):
    with pytest.raises(CommandError, match="--country"):
        run("nr;cena\n1;8")
    with pytest.raises(CommandError, match="cannot be read: No such file"):
        call_command("import", "stores", str(tmp_path / "absent.csv"))
