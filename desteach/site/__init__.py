"""The course as one static folder, for any web host."""
