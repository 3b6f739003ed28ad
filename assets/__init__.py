"""The asset graph of a project. Each step loads, calls one function or SQL file, and writes."""
