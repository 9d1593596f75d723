# One MLflow run for each combination, and one for the sweep.
enabled: true
