"""What `dagster dev` loads: the project named by LIFEYEARS_PROJECT, or else the demo."""

import os
from pathlib import Path

from lifeyears.demo import DEFAULT_FOLDER, write_demo
from lifeyears.orchestration.definitions import definitions
from lifeyears.project.loading import load_project

_named = os.environ.get("LIFEYEARS_PROJECT")
defs = definitions(load_project(Path(_named) if _named else write_demo(DEFAULT_FOLDER)))
