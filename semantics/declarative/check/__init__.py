"""From "at every time" to finitely many questions."""
