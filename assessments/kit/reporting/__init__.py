"""What every method's report shares: chart style, cell formats, CSV and PDF."""
