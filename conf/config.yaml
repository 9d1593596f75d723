# With the parameters' own defaults, this is the setting of the paper's experiments.
# docs/reference/config.md lists every key. A list or a range() on any parameter makes it an axis.
defaults:
  - executor: ray
  - tracking: mlflow
  - _self_
  - experiment: null

seeds: 100
