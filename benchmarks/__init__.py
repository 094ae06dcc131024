"""Speed and memory, each as a ratio to a peer that runs beside it. See docs/benchmarks.md."""
