"""The home page, an assessment's overview and members, the manual, the status page and the demo."""
