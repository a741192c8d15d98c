"""Whether a solution can go on from a state in any but some known ways."""
