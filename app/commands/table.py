"""Every command, in its menu."""

from .menus.curve import CURVE, PROBE
from .menus.data import DATA
from .menus.edit import EDIT
from .menus.file import EXAMPLES, FILE
from .menus.shape import SHAPE
from .menus.view import HELP, VIEW

MENUS = (FILE, EDIT, SHAPE, CURVE, DATA, PROBE, VIEW, EXAMPLES, HELP)
