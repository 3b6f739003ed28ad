# The settings of plain `dagster dev` in this folder.
telemetry:
  enabled: false
nux:
  enabled: false
python_logs:
  python_log_level: INFO
