"""Reports: one HTML file that works offline. No verdict trusts it.

Python supplies exact text and formulas, and the page's scripts draw them. In reading order: `answers` (what
each command shows), `branches` (runs as data), `numeric` (formulas for plots), `page` (the file), `notebook`.
"""
