"""Hypothesis draws constants from the loaded modules. With all loaded, test order changes no example."""

import importlib
import pkgutil

for name in ("semantics", "checker", "coq_export", "hydla"):
    for module in pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
