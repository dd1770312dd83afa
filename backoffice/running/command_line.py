"""A `tillhouse` command for a message, spelled so that it works when pasted into another terminal."""

import shlex
import shutil
import sys
from pathlib import Path

from django.conf import settings

from backoffice import home


def command_line(*arguments: object, with_data: bool = True) -> str:
    """`with_data` is for a command that has to find this installation's data folder."""
    script = Path(sys.executable).with_name("tillhouse")
    program = [str(script)] if shutil.which(script) else [sys.executable, "-m", "backoffice"]
    line = shlex.join([*program, *map(str, arguments)])
    elsewhere = with_data and home.default_folder().resolve() != settings.HOME
    return f"TILLHOUSE_HOME={shlex.quote(str(settings.HOME))} {line}" if elsewhere else line
