"""A plan as people keep it, whatever its file, and the one builder that makes it a project."""
