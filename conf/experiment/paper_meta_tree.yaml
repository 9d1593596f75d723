# @package _global_
# One small component, to illustrate the Meta Graph and the Meta Tree. The seed is chosen for a
# legible picture with every kind of node; no claim rests on it.
#   netsiege sweep experiment=paper_meta_tree
n: 26
adversary: [max_carnage, random_attack]
start: connected_gnm
m: 28
immunized_share: 0.45
max_rounds: 0
seed: 371
