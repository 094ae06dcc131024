"""Charts, markup, and the frame and controls that every explorer has."""
