"""From an instructor's solutions to blank sheets, and from filled-in sheets to grades."""
