# @package _global_
# Past the paper: its best-response curves under random attack, from the same start networks.
#   netsiege sweep experiment=random_attack
n: range(10, 101, 10)
alpha: 2
beta: 2
adversary: random_attack
start: erdos_renyi
avg_degree: 5
seeds: 100
