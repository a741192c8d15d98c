"""The nouns of the definition: programs, hierarchies, trajectories, stores."""
