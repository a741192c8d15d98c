"""The files that users bring and take away: programs, `.traj` and `.hydat`."""
