"""Reports: one HTML file that works offline. Python supplies exact text and formulas; the page draws them."""
