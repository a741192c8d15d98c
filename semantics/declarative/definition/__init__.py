"""What a solution is."""
