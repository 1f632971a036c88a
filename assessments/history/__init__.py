"""An assessment's history as people read it, and the restoring of earlier values. `models.tracking` writes it."""

# The first migration of each app names these two here.
from assessments.models.tracking import action_description, action_id

__all__ = ["action_description", "action_id"]
