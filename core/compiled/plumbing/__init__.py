"""How kernels are compiled, cached and debugged. Nothing here knows of the game."""
