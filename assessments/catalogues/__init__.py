"""The agency-wide lists of species and stressors, and merging duplicates."""
