"""Variables that a candidate leaves out."""
