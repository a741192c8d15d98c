"""Programs and candidates as Coq data."""
