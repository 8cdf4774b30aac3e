"""Bayesian stock assessment for shrimp.

The public names are listed in `__init__.pyi`. Each is imported when it is first used, so that
importing the package is instant.
"""

from importlib import metadata
from typing import Any

import lazy_loader

from shrimpbayes.native import cache_folders

_import_name, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return metadata.version("shrimpbayes")
    cache_folders.prepare()
    return _import_name(name)
