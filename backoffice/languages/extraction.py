"""Finds the texts to translate: those marked with gettext, and messages that are written as plain strings."""

import ast
import re
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import templatize


class Text(NamedTuple):
    singular: str
    plural: str = ""
    context: str = ""


_GETTEXT = re.compile(r"_|(n?)(p?)gettext(_lazy|_noop)?")
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL_IN_TEMPLATE = re.compile(rf"\b(_|n?p?gettext)\(({_STRING}(?:, {_STRING})*)")
_PROSE = re.compile(r"[A-Za-z]{2}[,:]? [A-Za-z]|[A-Za-z] [A-Za-z]{2}")

_MESSAGE_CALLS = frozenset(
    {
        *("DeviceError", "InvalidRequest", "NeedsReview", "NoAnswer", "Refused", "Unsupported"),
        *("Conflict", "JobError", "LookFirst", "Rejected", "StoreUnreachable", "Break", "Declined"),
        *("AuthenticationFailed", "NotAuthenticated", "NotFound", "ParseError", "PermissionDenied"),
        *("BadCell", "Busy", "Lane", "LineDown", "TooLarge", "Unreachable", "Unreadable", "ValidationError"),
        *(
            "StatusBit",
            "TaxLink",
            "Trouble",
            "VendorError",
            "_confirm",
            "_hold",
            "_put_off",
            "_require",
            "body",
            "refuse",
        ),
    }
)
"""Any prose among these calls' arguments is a message."""
_MESSAGE_NAMES = re.compile(
    r"(\w+_)?(advice|cause|detail|error|hold|message|messages|problem|what|why)"
    r"|_(ADVICE|BARCODE_DATA|ERRORS|HOLDERS|MEANINGS|NOT_OURS|OBSTACLES|PERMISSIONS|REMEDIES|REWORDED|TOO_LARGE)"
)
"""So is prose that is given one of these names, as a variable or as a keyword argument."""
_ENGINEERS_CODES = frozenset(
    {"BAD_REPLY", "DEVICE_FAULT", "MEMORY_FAULT", "NOT_FOUND", "REFUSED", "SERVICE_ONLY", "SYNTAX"}
)
"""What a vendor's table says of an error with one of these codes is for a service engineer."""
_FOR_ENGINEERS = re.compile(
    r"/migrations/|^devices/(conformance|framing|simulators|reference|script|trace)"
    r"|^backoffice/(api/schema|backup|demo|doctor|languages/(ext|cat)|management|netfp/codes|running|settings)"
)
_LIBRARIES = {
    "django": (
        *("contrib/admin/actions.py", "contrib/admin/filters.py", "contrib/admin/forms.py"),
        *("contrib/admin/options.py", "contrib/auth/forms.py", "contrib/auth/password_validation.py"),
        *("core/validators.py", "forms/fields.py", "forms/formsets.py", "forms/models.py"),
    ),
    "django_otp": ("forms.py",),
    "rest_framework": ("exceptions.py", "fields.py", "relations.py", "serializers.py", "validators.py"),
    "unfold": ("*.py", "mixins/*.py", "templatetags/*.py", "templates/**/*.html", "contrib/filters/**/*.*"),
}
"""The parts of libraries whose texts reach people. Our catalogues supply what theirs lack."""


def own_texts() -> dict[Text, str]:
    """Each text, with the first file that has it."""
    found: dict[Text, str] = {}
    for folder in settings.TEMPLATES[0]["DIRS"]:  # type: ignore[attr-defined]
        for path in sorted(folder.rglob("*.html")):
            for text in marked_texts(path):
                found.setdefault(text, f"templates/{path.relative_to(folder).as_posix()}")
    for package in ("backoffice", "fiscal", "devices"):
        folder = _folder(package)
        for path in sorted(folder.rglob("*.py")):
            name = path.relative_to(folder.parent).as_posix()
            tree = ast.parse(path.read_text("utf-8"))
            for text in [*_marked(tree), *(() if _FOR_ENGINEERS.search(name) else messages(tree))]:
                found.setdefault(text, name)
    return found


def library_texts() -> dict[Text, str]:
    return {
        text: package
        for package, patterns in _LIBRARIES.items()
        for pattern in patterns
        for path in sorted(_folder(package).glob(pattern))
        if path.suffix in (".py", ".html")
        for text in marked_texts(path)
    }


def _folder(package: str) -> Path:
    spec = find_spec(package)
    assert spec and spec.origin
    return Path(spec.origin).parent


def marked_texts(path: Path) -> Iterator[Text]:
    source = path.read_text("utf-8")
    if path.suffix == ".html":
        calls = _CALL_IN_TEMPLATE.findall(templatize(source))
        source = "\n".join(f"{name}({arguments})" for name, arguments in calls)
    return _marked(ast.parse(source))


def _marked(tree: ast.AST) -> Iterator[Text]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and (kind := _GETTEXT.fullmatch(_name(node.func))):
            given = node.args[: 1 + bool(kind[1]) + bool(kind[2])]
            strings = [each.value for each in given if isinstance(each, ast.Constant)]
            if strings and len(strings) == len(given) and all(strings):
                context = strings.pop(0) if kind[2] else ""
                yield Text(*map(str, strings))._replace(context=str(context))


def messages(node: ast.AST, inside: bool = False, table: bool = False) -> Iterator[Text]:
    """The templates of plain messages. `inside` is true within one, and `table` within a vendor's table."""
    if isinstance(node, ast.Constant | ast.JoinedStr):
        if inside and (template := _template(node)):
            yield Text(template)
        return
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if table and isinstance(node, ast.DictComp):
        return  # Whole series of a terminal's inner faults.
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call):
        name = _name(node.func)
        if _GETTEXT.fullmatch(name):
            return
        inside, table = inside or name in _MESSAGE_CALLS, table or name in ("StatusBit", "VendorError")
        if (
            name == "StatusBit"
            and not any(each.arg == "code" for each in node.keywords)
            and len(node.args) < 5
        ):
            return  # A bit that refuses nothing is only listed among a printer's raw flags.
    elif isinstance(node, ast.Assign | ast.AnnAssign):
        name = _name(node.targets[0] if isinstance(node, ast.Assign) else node.target)
        inside, table = inside or bool(_MESSAGE_NAMES.fullmatch(name)), name in ("_ERRORS", "_MEANINGS")
    elif isinstance(node, ast.keyword):
        inside = inside or bool(_MESSAGE_NAMES.fullmatch(node.arg or ""))
    elif isinstance(node, ast.ClassDef):
        inside = node.name == "Code"
    elif isinstance(node, ast.Dict) and table:
        pairs = zip(node.keys, node.values, strict=True)
        children = [value for key, value in pairs if _name(key) not in _ENGINEERS_CODES]
    if table and any(_name(getattr(child, "value", None)) in _ENGINEERS_CODES for child in children):
        return
    if table and any(_name(child) in _ENGINEERS_CODES for child in children):
        return
    for child in children:
        yield from messages(child, inside, table)


def _template(node: ast.Constant | ast.JoinedStr) -> str:
    if isinstance(node, ast.Constant):
        return node.value.strip() if isinstance(node.value, str) and _PROSE.search(node.value) else ""
    template, words = "", ""
    names: list[str] = []
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            name = _placeholder(part.value)
            names.append(name)
            template += f"%({name}{names.count(name) if names.count(name) > 1 else ''})s"
        elif isinstance(part, ast.Constant):
            template += str(part.value).replace("%", "%%")
            words += f"{part.value!s}x"
    return template.strip() if _PROSE.search(words) else ""


def _placeholder(node: ast.expr) -> str:
    """Named after the expression, to tell a translator what it holds."""
    if isinstance(node, ast.Call):
        method = node.func if isinstance(node.func, ast.Attribute) else None
        if method and not isinstance(method.value, ast.Constant):
            return _placeholder(method.value)
        return _placeholder(node.args[0]) if node.args else "value"
    if isinstance(node, ast.Subscript):
        return _placeholder(node.value)
    return _name(node).strip("_").lower() or "value"


def _name(node: ast.AST | None) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""
