"""Cumulative effects as pure functions over arrays.

`trophic` has the value of each place in a triad, `triads` weighs the species of a set of cells by it, and `scoring`
sweeps a whole sea. `closeups` gives one cell or one species in full.
"""
