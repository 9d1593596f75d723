"""The game, profiles, adversaries, results and start networks. Nothing here is compiled."""
