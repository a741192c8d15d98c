"""The tree of steps that the simulator proposes and the checker confirms, folded by state inclusion."""
