"""The parts of the stock model. Each declares its parameters, their priors and its data.

A part's equations stand under the same file name in `stock/pymc` and in `stock/kernel`.
Declarations are numbered as they are made, so all are imported here, always in one order.
"""

import pkgutil
from importlib import import_module

for _part in sorted(module.name for module in pkgutil.iter_modules(__path__)):
    import_module(f"{__name__}.{_part}")
