"""Tools for working on the course. They are not installed with it."""
