"""The pages of the back office."""

from backoffice.admin import printers as printers
from backoffice.admin import stores as stores
