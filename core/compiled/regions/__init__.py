"""A two-way network as a forest of its regions, for one strike. See docs/methods/algorithm.md."""
