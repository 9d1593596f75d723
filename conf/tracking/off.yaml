# Parquet only. `netsiege sync OUT` fills MLflow later.
enabled: false
