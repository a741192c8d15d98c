"""Runs `hydla ARGUMENTS` with its modules already loaded, and prints the seconds that it took.

Start-up is the same for a small input as for a large one, and would flatter the ratio between them.
"""

import contextlib
import importlib
import os
import sys
import time

from checker.cli.main import main

for layer in ("analyses", "views", "cli"):
    importlib.import_module(f"checker.{layer}.{sys.argv[1]}")
for name in ("candidates", "programs"):
    importlib.import_module(f"checker.formats.{name}")

start = time.perf_counter()
try:
    with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
        main()
finally:
    print(time.perf_counter() - start)
