"""The asset graph of a project. Each step states what it needs and makes, and makes one call."""
