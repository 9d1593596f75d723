# @package _global_
# Do the paper's claims survive other orders, random ties and noise? 6,400 runs.
#   netsiege sweep experiment=robustness
n: [50, 100]
alpha: 2
beta: 2
rule: [best_response, swapstable]
order: [index, random, reshuffle, simultaneous]
ties: [rank, random]
noise: [0, 0.1]
noisy_rounds: 20
max_rounds: 120
seeds: 100
out: results/robustness
