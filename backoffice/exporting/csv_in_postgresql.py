"""The same bytes as `csv_file` writes, made by PostgreSQL.

A piece comes back as one value. COPY would send a message for each row, and receiving those in Python costs
more than making them. Days and times are PostgreSQL's own text, which is faster than `to_char`: psycopg works
only with the ISO date style.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import connection
from django.db.models import Expression, F, TextField
from psycopg.abc import Buffer
from psycopg.adapt import Loader

from backoffice.exporting.csv_file import FORMULA, FORMULA_STARTS, Dialect, header
from fiscal.accounting.columns import Column, Kind
from fiscal.accounting.listings import Listing, Piece
from fiscal.accounting.selection import Selection
from fiscal.models import Document

_SECOND = timedelta(seconds=1)
_DAY = timedelta(days=1)
_PIECE_SCALE = 3
"""A row takes far less memory as a line of text than as Python's values."""


def write_listing(listing: Listing, selection: Selection, dialect: Dialect) -> Iterator[bytes]:
    pieces = listing.pieces(selection, _PIECE_SCALE)
    zones = frozenset(selection.stores().values_list("time_zone", flat=True))
    yield header(listing.columns, dialect)
    for piece in pieces:
        line = _Line(tuple(listing.sources.items()), dialect, zones, piece)
        lines, parameters = listing.part(selection, piece).values_list(line).query.sql_with_params()
        with connection.cursor() as cursor:
            cursor.adapters.register_loader("text", _Undecoded)
            cursor.execute(f"SELECT array_to_string(ARRAY({lines}), E'\\n')", parameters)
            data = cursor.fetchone()[0]
        yield from (data, b"\n")


class _Undecoded(Loader):
    """Django's connections are in UTF-8, as the file is."""

    def load(self, data: Buffer) -> bytes:
        return bytes(data)


def _offsets(zone: ZoneInfo, first: datetime, last: datetime) -> list[datetime]:
    """The first moment of each offset from UTC, in the zone. PostgreSQL's own zones can differ from ours."""

    def differ(one: datetime, other: datetime) -> bool:
        return one.astimezone(zone).utcoffset() != other.astimezone(zone).utcoffset()

    starts = [low := first.astimezone(UTC).replace(microsecond=0)]
    while low < last:
        high = low + _DAY
        if differ(low, high):
            while high - low > _SECOND:
                middle = low + (high - low) // _SECOND // 2 * _SECOND
                low, high = (low, middle) if differ(low, middle) else (middle, high)
            starts.append(high)
        low = high
    return [start.astimezone(zone) for start in starts]


def _literal(text: str) -> str:
    """For our own constants, and for the names of time zones that Python has loaded."""
    return "'" + text.replace("'", "''") + "'"


def _may_be_null(source: Any) -> bool:
    """The tables that a listing joins always have a row, so only the column itself counts."""
    if not isinstance(source, str):
        return True
    if source == "pk":
        return False
    *joins, name = source.split("__")
    model: Any = Document
    for join in joins:
        model = model._meta.get_field(join).related_model
    return bool(model._meta.get_field(name).null)


class _Line(Expression):
    output_field = TextField()

    def __init__(
        self, cells: tuple[tuple[Column, Any], ...], dialect: Dialect, zones: frozenset[str], piece: Piece
    ) -> None:
        super().__init__()
        self.dialect = dialect
        self.offsets = {zone: _offsets(ZoneInfo(zone), *piece.moments) for zone in zones}
        self.kinds = [column.kind for column, _source in cells]
        self.nullable = [_may_be_null(source) for _column, source in cells]
        sources = [*(source for _column, source in cells), "store__time_zone"]
        self.sources: list[Any] = [F(source) if isinstance(source, str) else source for source in sources]

    def get_source_expressions(self) -> list[Any]:
        return self.sources

    def set_source_expressions(self, sources: Iterable[Any]) -> None:
        self.sources = list(sources)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[()]]:
        *values, zone = (compiler.compile(source)[0] for source in self.sources)
        cells = [self._cell(kind, value, zone) for kind, value in zip(self.kinds, values, strict=True)]
        # concat_ws() takes half the time of concat(), but leaves a NULL out together with its separator.
        whole = [
            f"coalesce(({cell})::text, '')" if nullable and kind is not Kind.TEXT else cell
            for cell, kind, nullable in zip(cells, self.kinds, self.nullable, strict=True)
        ]
        return f"concat_ws({_literal(self.dialect.separator)}, {', '.join(whole)})", ()

    def _cell(self, kind: Kind, value: str, zone: str) -> str:
        match kind:
            case Kind.TEXT:
                return self._text(value)
            case Kind.MONEY | Kind.QUANTITY | Kind.PRICE | Kind.RATE if self.dialect.decimal_mark != ".":
                return f"replace({value}::text, '.', {_literal(self.dialect.decimal_mark)})"
            case Kind.MOMENT:
                return self._moment(value, zone)
            case Kind.FLAG:
                return f"{value}::text"
        return value

    def _text(self, value: str) -> str:
        """The pattern is slow, so it runs only on text that begins suspiciously."""
        starts = ", ".join(str(ord(each)) for each in FORMULA_STARTS)
        formula = f"CASE WHEN ascii({value}) IN ({starts}) THEN {value} ~ {_literal(FORMULA)} END"
        guarded = f"CASE WHEN {formula} THEN '''' || {value} ELSE {value} END"
        quoted = " OR ".join(f"strpos({value}, {_literal(each)}) > 0" for each in self.dialect.quoted)
        return f"""CASE WHEN coalesce({value}, '') = '' THEN ''
            WHEN {quoted} THEN '"' || replace({guarded}, '"', '""') || '"' ELSE {guarded} END"""

    def _moment(self, value: str, zone: str) -> str:
        def spelled(start: datetime) -> str:
            seconds = (start.utcoffset() or timedelta()) // _SECOND
            local = f"({value} AT TIME ZONE interval '{seconds} seconds')::text::varchar(19)"
            if self.dialect.for_excel:
                return local
            return f"replace({local}, ' ', 'T') || {_literal(start.isoformat()[19:])}"

        cases = [
            f"WHEN {zone} = {_literal(name)} AND {value} >= '{start.isoformat()}' THEN {spelled(start)}"
            for name, starts in self.offsets.items()
            for start in reversed(starts)
        ]
        # Only a store whose zone is changed during the export gets this far.
        return f"CASE {' '.join(cases)} ELSE {spelled(datetime.fromtimestamp(0, UTC))} END"
