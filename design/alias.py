"""The wheel installs this file as the package `zpdesign`, which thus becomes another name for `design`."""

import sys
from typing import TYPE_CHECKING

import design

if TYPE_CHECKING:
    from design import __version__ as __version__
    from design.api import *  # noqa: F403

if __name__ == "zpdesign":
    sys.modules[__name__] = design
