"""The pages of the back office."""

from backoffice.admin import accounts as accounts
from backoffice.admin import audit as audit
from backoffice.admin import imports as imports
from backoffice.admin import people as people
from backoffice.admin import printers as printers
from backoffice.admin import stores as stores
from backoffice.admin import tokens as tokens
