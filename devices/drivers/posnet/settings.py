"""What differs from one Posnet printer to the next."""

from dataclasses import dataclass

from devices.drivers.posnet.lettering import CODE_PAGES
from devices.errors import InvalidRequest
from devices.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class PosnetSettings(Settings):
    code_page: str = setting("cp1250", "As it is set in the printer's menu. No command reads it.", CODE_PAGES)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.code_page not in CODE_PAGES:
            raise InvalidRequest("settings.code_page", f"the code page is one of {', '.join(CODE_PAGES)}")
