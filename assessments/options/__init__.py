"""Management options: listing, naming, combining and choosing them. Each method keeps its own kind of change."""
