# @package _global_
# Does pricing immunization by degree give a greater variety of equilibria? 6,000 runs.
# beta=4 without beta_per_edge is the control: dearer immunization at a flat price.
#   netsiege sweep experiment=degree_pricing
n: 30
alpha: 2
beta: [2, 4]
beta_per_edge: [0, 0.1, 0.25, 0.5, 1]
adversary: [max_carnage, random_attack, max_disruption]
seeds: 200
out: results/degree_pricing
