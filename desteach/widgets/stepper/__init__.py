"""Whatever shows a trace: the stepper, and its web page."""
