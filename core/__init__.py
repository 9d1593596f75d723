"""The game, its solvers and its dynamics."""
