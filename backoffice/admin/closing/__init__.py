"""The closing calendar, each closure's reconciliation, the schedules and the archived journals."""

from backoffice.admin.closing import archive as archive
from backoffice.admin.closing import closures as closures
from backoffice.admin.closing import schedules as schedules
