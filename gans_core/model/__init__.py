"""The problem: projects, their validation, and what makes a schedule feasible."""
