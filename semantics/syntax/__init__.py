"""Grammar, syntax tree, expansion of definitions and lists, printer."""
