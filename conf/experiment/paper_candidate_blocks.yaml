# @package _global_
# The paper's Candidate Blocks over the immunized share. Nobody moves: each run counts its start.
#   netsiege sweep experiment=paper_candidate_blocks
n: 1000
adversary: [max_carnage, random_attack]
start: connected_gnm
m: 2000
immunized_share: [0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
max_rounds: 0
seeds: 100
