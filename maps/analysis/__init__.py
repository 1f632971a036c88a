"""Studies as analyses: `study` scores one, and `options` compares management options with it."""
