"""Terms as Coq has them."""
