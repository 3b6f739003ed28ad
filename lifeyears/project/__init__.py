"""The project file, `lifeyears.toml`, as a typed model."""
