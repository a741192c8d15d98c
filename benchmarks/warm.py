"""Runs `hydla ARGUMENTS` with its modules already loaded, and prints the seconds that it took.

Start-up is the same for a small input as for a large one, and would flatter the ratio between them.
"""

import importlib
import os
import sys
import time

from checker.cli.main import main

for layer in ("analyses", "views", "cli"):
    importlib.import_module(f"checker.{layer}.{sys.argv[1]}")
for name in ("candidates", "programs"):
    importlib.import_module(f"checker.formats.{name}")

# The command writes to descriptor 1 itself, so replacing `sys.stdout` would not silence it.
with open(os.dup(1), "w") as result:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    start = time.perf_counter()
    try:
        main()
    finally:
        print(time.perf_counter() - start, file=result)
