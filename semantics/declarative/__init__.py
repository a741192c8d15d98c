"""Definition 6, one function per clause, in its three readings."""
