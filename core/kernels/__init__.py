"""Numba kernels on integer arrays. docs/algorithm.md explains them."""
