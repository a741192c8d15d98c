"""The semantics as a Coq library, and the exporter of goals and proofs."""
