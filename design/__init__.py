"""LDPC code design over finite fields. The public API is listed in `design.api`, and loads on first use.

>>> import design
>>> round(design.capacity(25, p=7).points[0]["capacity"], 4)
1.4946
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from design.version import __version__ as __version__

if TYPE_CHECKING:
    from design.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if (name == "__all__" or not name.startswith("_")) and not find_spec(f"design.{name}"):
            api = import_module("design.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module 'design' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*import_module("design.api").__all__, "__version__"]
