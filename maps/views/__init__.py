"""The pages of a study, and of the maps that its runs give."""
