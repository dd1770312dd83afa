"""The parts from which a driver declares its commands."""

from devices.commands.descriptions import describe
from devices.commands.fields import Blob, Choice, Field, Flag, Integer, Moment, Number, Text
from devices.commands.layouts import NOTHING, Layout, Maybe, Separated, Sequence, Values
from devices.commands.meanings import Explanation, StatusBit, VendorError
from devices.commands.table import Command, Effect, Table

__all__ = [
    "NOTHING", "Blob", "Choice", "Command", "Effect", "Explanation", "Field", "Flag", "Integer", "Layout",
    "Maybe", "Moment", "Number", "Separated", "Sequence", "StatusBit", "Table", "Text", "Values",
    "VendorError", "describe",
]  # fmt: skip
