"""Reassessments that start by themselves."""
