"""The commands. Each has a `PURPOSE`, `add_arguments(parser)` and `run(options)`."""
