"""From finitely many phases to all time: the graph of steps, its abstraction, and LTL over it."""
