"""A finished run's pages and downloads, comparing two runs, and each species' profile across methods."""
