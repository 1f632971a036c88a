"""Signing off a reassessment, and the scores that are due for another look."""
