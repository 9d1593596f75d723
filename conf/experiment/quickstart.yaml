# @package _global_
# A first sweep over all five axes: 32 combinations of 20 runs each.
#   netsiege sweep experiment=quickstart
n: [20, 40]
alpha: [0.5, 2]
beta: [2, 3]
density: [0.05, 0.1]
adversary: [max_carnage, random_attack]
seeds: 20
out: results/quickstart
