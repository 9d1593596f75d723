# A Ray head, any number of workers and an MLflow server on one machine. From this folder:
#   (umask 077; echo "RAY_AUTH_TOKEN=$(openssl rand -hex 32)" > .env)
#   docker compose up --build --detach --scale worker=4
#   docker compose exec head netsiege sweep n=20,40 seeds=100 out=results/a
name: netsiege  # or the volumes would be shared with every project in a folder called docker

x-token: &token
  RAY_AUTH_TOKEN: ${RAY_AUTH_TOKEN:?put a random RAY_AUTH_TOKEN in docker/.env}

x-service: &service
  image: netsiege
  pull_policy: never  # the image is built here; a registry's image of this name is a stranger's
  init: true
  restart: unless-stopped

services:
  head:
    <<: *service
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # No CPUs for runs: the head's core belongs to the driver.
    command: [head, --num-cpus=0, --object-store-memory=500000000, --dashboard-host=0.0.0.0]
    shm_size: 1gb
    environment:
      <<: *token
      RAY_ADDRESS: auto
      MLFLOW_TRACKING_URI: http://mlflow:5000
      NETSIEGE_DASHBOARD_URL: http://127.0.0.1:5000  # the same server, for the host's browser
    ports:
      - 127.0.0.1:8265:8265  # Ray's dashboard, and `ray job submit`
    volumes:
      - results:/data
    healthcheck:
      test: [CMD, ray, health-check, --address, "head:6379"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *service
    command: [worker, "head:6379", --num-cpus=1, --object-store-memory=250000000]
    shm_size: 512mb
    environment: *token
    deploy:
      replicas: 2
    depends_on:
      head:
        condition: service_healthy

  mlflow:
    <<: *service
    command: [mlflow, /data, --host=0.0.0.0, "--allowed-hosts=mlflow:5000,localhost:*,127.0.0.1:*"]
    ports:
      - 127.0.0.1:5000:5000
    volumes:
      - mlflow:/data

volumes:
  results:
  mlflow:
