"""Hydra config groups and ready experiments."""
