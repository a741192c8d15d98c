"""Signs over sets of parameter values."""
