"""The pages of the back office."""

from backoffice.admin import accounts as accounts
from backoffice.admin import alerts as alerts
from backoffice.admin import audit as audit
from backoffice.admin import closing as closing
from backoffice.admin import destinations as destinations
from backoffice.admin import imports as imports
from backoffice.admin import jobs as jobs
from backoffice.admin import journal as journal
from backoffice.admin import people as people
from backoffice.admin import stores as stores
from backoffice.admin import tokens as tokens
from backoffice.admin.printers import listing as listing
