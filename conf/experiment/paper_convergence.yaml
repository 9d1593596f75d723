# @package _global_
# The paper's rounds to convergence, and its welfare at equilibrium.
#   netsiege sweep experiment=paper_convergence
n: range(10, 101, 10)
alpha: 2
beta: 2
adversary: max_carnage
rule: [best_response, swapstable]
start: erdos_renyi
avg_degree: 5
seeds: 100
