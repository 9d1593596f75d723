"""A small network as sets of bits, on which every sequence of strikes is played out."""
