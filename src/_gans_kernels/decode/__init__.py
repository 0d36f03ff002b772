"""Passes that give a list its start times: the schemes, their CPU paths, and justification."""
