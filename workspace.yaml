# Lets plain `dagster dev` serve the project named by LIFEYEARS_PROJECT, or else the demo.
load_from:
  - python_module:
      module_name: lifeyears.orchestration.workspace
      location_name: lifeyears
