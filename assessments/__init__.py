"""The ground floor: all that the methods share, in a room for each subject. It knows no method."""

from assessments import aliases

aliases.install()
