# @package _global_
# The setting of the paper's sample run, with enough seeds to tell how typical that run is.
#   netsiege sweep experiment=paper_sample_run
n: 50
alpha: 2
beta: 2
adversary: max_carnage
start: gnm
m: 25
immunized_share: 0
seeds: 100
