"""The files of planning programs. A reader only translates, and a writer only patches."""
