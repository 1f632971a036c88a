"""Approved reassessments at addresses that need no sign-in."""
