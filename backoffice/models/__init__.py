from backoffice.models.access import Access, Role, Token
from backoffice.models.installation import Installation

__all__ = ["Access", "Installation", "Role", "Token"]
