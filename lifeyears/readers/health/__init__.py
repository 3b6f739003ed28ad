"""Deaths, populations and weights of health by age, under the user's own headers."""
