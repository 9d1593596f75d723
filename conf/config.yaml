# The defaults: the setting of the paper's experiments. docs/config.md lists every key.
# A list or a range() on any parameter makes it an axis.
defaults:
  - executor: ray
  - tracking: mlflow
  - _self_
  - experiment: null

n: 50
alpha: 2
beta: 2
adversary: max_carnage
start: erdos_renyi  # of average degree 5, unless density or avg_degree is given
seeds: 100
