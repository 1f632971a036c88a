"""Management options of a PSA: storing their changes, and importing them."""
