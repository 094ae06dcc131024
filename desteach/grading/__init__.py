"""From an instructor's solutions to the sheets that students get."""
