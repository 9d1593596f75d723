# @package _global_
# Past the paper: its best-response curves up to 1,000 players, under both of its adversaries.
#   netsiege sweep experiment=large_networks
n: [150, 200, 300, 500, 700, 1000]
alpha: 2
beta: 2
adversary: [max_carnage, random_attack]
start: erdos_renyi
avg_degree: 5
seeds: 50
