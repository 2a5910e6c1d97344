"""Trees with crossing branches, their notation and their pictures."""
