"""Commands on the graphs in datasheets and pictures."""

from .command import Command

FILE_COMMANDS: tuple[Command, ...] = ()
VIEW_COMMANDS: tuple[Command, ...] = ()
