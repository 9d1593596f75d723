# @package _global_
# The three adversaries side by side, on the same start networks: 1,800 runs.
#   netsiege sweep experiment=adversaries
n: [10, 20, 30, 50, 75, 100]
alpha: 2
beta: 2
adversary: [max_carnage, random_attack, max_disruption]
seeds: 100
out: results/adversaries
