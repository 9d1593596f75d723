# One image for the Ray head, the workers, MLflow and the command line. From the repository's root:
#   docker build -f docker/Dockerfile -t netsiege .
# `--build-arg BASE=...` names another base: a Debian or Ubuntu with pip and Python 3.11 to 3.14.
ARG BASE=python:3.11-slim-bookworm
FROM ${BASE}

# KubeRay submits a job once a check that calls `python` succeeds. Debian and Ubuntu have only
# `python3`, so without this link the job would wait for ever.
RUN command -v python || ln -s "$(command -v python3)" /usr/local/bin/python

# Into the system's Python, so that `ray` and `netsiege` are on the PATH of every shell.
RUN --mount=type=bind,target=/source,rw \
    PIP_BREAK_SYSTEM_PACKAGES=1 \
    python3 -m pip install --no-cache-dir --constraint /source/constraints.txt "/source[s3]"
COPY --chmod=755 docker/entrypoint.sh /usr/local/bin/entrypoint.sh

# A volume mounted on /data starts out with this folder's owner. The YAML file and the variables
# below keep Ray from calling out when KubeRay starts it without the entry point.
RUN useradd --create-home --uid 1000 netsiege \
    && install --directory --owner netsiege /data \
    && echo '{}' > /home/netsiege/ray_bootstrap_config.yaml
ENV RAY_AUTH_MODE=token \
    RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL=disabled://
USER 1000
WORKDIR /data

# Kernels compiled for the builder's own processor would be compiled again on any other.
ENV NUMBA_CPU_NAME=generic
RUN python3 -c "from netsiege.core.model.adversaries import ADVERSARIES; \
from netsiege.core.warmup import compile_kernels; compile_kernels([*ADVERSARIES, 'minimizing(3)'])"

ENTRYPOINT ["entrypoint.sh"]
CMD ["netsiege", "--help"]
