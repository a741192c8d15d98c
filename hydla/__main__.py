"""`python -m hydla` is the `hydla` program."""

from checker.cli.main import main

main()
