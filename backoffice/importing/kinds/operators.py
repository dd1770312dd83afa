from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from backoffice.access.principal import Right
from backoffice.importing import values
from backoffice.importing.kinds.base import ACTIVE, CODES, NAMES, NUMBERS, STORE, Key, Kind, OwnStores, Reader
from backoffice.importing.reading.headers import Heading
from backoffice.importing.values import BadCell
from fiscal.models import Operator

_LONGEST_PASSWORD = 16


class Operators(Kind):
    name, title, model, right = "operators", _("operators"), Operator, Right.CONFIGURE
    key, required = ("store", "number"), ("name",)
    has_secrets = True

    @classmethod
    def headings(cls) -> Sequence[Heading]:
        # In Serbian, šifra is a code and a password, so it names neither.
        codes = ",".join(word for word in CODES.split(",") if word not in ("šifra", "шифра"))
        return (
            STORE,
            Heading(
                "number",
                "operator number,operator no,cashier number,cashier no,numer operatora,nr operatora,"
                "numer kasjera,nr kasjera,номер на оператор,номер на оператора,broj operatera,broj kasira,"
                "број оператера,број касира,număr operator,nr operator,nr casier",
                f"{NUMBERS},{codes},code,id,slot",
            ),
            Heading(
                "name",
                f"{NAMES},full name,operator name,operator's name,cashier name,imię i nazwisko,"
                "nazwisko i imię,име и фамилия,име на оператор,ime i prezime,име и презиме,"
                "nume și prenume,nume operator",
                "operator,cashier,kasjer,imię,nazwisko,оператор,касиер,operater,kasir,оператер,касир,casier",
            ),
            Heading("password", "pin,passcode,hasło,парола,lozinka,лозинка,parolă"),
            ACTIVE,
        )

    def readers(self) -> Mapping[str, Reader]:
        return {
            "store": OwnStores(self.by),
            "number": values.whole,
            "name": values.name,
            "password": _password,
            "active": values.flag,
        }

    def stored(self) -> Mapping[Key, Operator]:
        operators = self.by.visible(Operator.objects.select_related("store"))
        return {(each.store, each.number): each for each in operators}


def _password(cell: str) -> str:
    if len(password := values.code(cell)) > _LONGEST_PASSWORD:
        raise BadCell(f"A password has at most {_LONGEST_PASSWORD} characters.")
    return password
