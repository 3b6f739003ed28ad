"""A first block for a survey, proposed from its columns for `lifeyears inspect --block`."""
