"""The paper's experiments, its figures redrawn, and its claims held against our results."""
