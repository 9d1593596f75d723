"""What the compiled solvers and payoffs share. A kernel is a function that Numba compiles."""
