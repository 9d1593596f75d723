#!/bin/bash
# One sweep on a Ray cluster that lasts as long as the Slurm job. From the repository's root, with
# the environment that holds netsiege active:
#   sbatch --nodes=8 docker/sweep.sbatch n=100,1000 seeds=1000 out=results/a
# A job that is requeued or submitted again plays only what is missing.
#SBATCH --job-name=netsiege
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --exclusive
#SBATCH --time=24:00:00
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
set -euo pipefail

entrypoint=$SLURM_SUBMIT_DIR/docker/entrypoint.sh
read -r ip _ < <(getent ahostsv4 "$SLURMD_NODENAME")
address=$ip:6379
cpus=$SLURM_CPUS_PER_TASK
others=$((SLURM_JOB_NUM_NODES - 1))
RAY_AUTH_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN
trap 'jobs -p | xargs -r kill' EXIT

# This node is the head, and keeps one core for the driver.
"$entrypoint" head --node-ip-address="$ip" --num-cpus=$((cpus - 1)) --include-dashboard=false &
head=$!
until ray health-check --address "$address" >/dev/null 2>&1; do
    kill -0 "$head"  # ends the job if the head could not start
    sleep 2
done
if ((others > 0)); then
    # The sweep outlives a worker node, so losing one must not end the others.
    srun --nodes="$others" --ntasks="$others" --cpus-per-task="$cpus" --exclude="$SLURMD_NODENAME" \
        --no-kill --kill-on-bad-exit=0 --wait=0 --export=ALL \
        "$entrypoint" worker "$address" --num-cpus="$cpus" &
fi

# Slurm's warning goes to this shell. Pass it on, and let the sweep save what has finished.
RAY_ADDRESS=$address netsiege sweep "$@" &
sweep=$!
trap 'kill -TERM "$sweep"; wait "$sweep"' TERM
wait "$sweep"
