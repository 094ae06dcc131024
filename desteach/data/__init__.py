"""From a file of observations to a model's inputs."""
