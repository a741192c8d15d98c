"""That no solution leaves some checked steps. It never asks the simulator."""
