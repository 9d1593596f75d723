# @package _global_
# Past the paper: the three endings and welfare over both costs.
#   netsiege sweep experiment=phase_diagram
n: 50
alpha: [0.25, 0.5, 1, 1.5, 2, 3, 4, 8]
beta: [0.25, 0.5, 1, 2, 4, 8, 16, 32]
adversary: [max_carnage, random_attack]
start: erdos_renyi
avg_degree: 5
seeds: 100
