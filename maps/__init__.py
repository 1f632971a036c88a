"""Cumulative effects by cell: where stressors add up, and on whom."""
