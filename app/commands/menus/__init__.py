"""The command table: every command, in its menu."""

from .curve import CURVE, PROBE
from .data import DATA
from .edit import EDIT
from .file import EXAMPLES, FILE
from .shape import SHAPE
from .view import HELP, VIEW

MENUS = (FILE, EDIT, SHAPE, CURVE, DATA, PROBE, VIEW, EXAMPLES, HELP)
