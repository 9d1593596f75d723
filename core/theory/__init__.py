"""Questions about a game as a whole: all its equilibria, stable costs and the Meta Tree."""
