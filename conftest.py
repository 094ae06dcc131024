import os

# A progress bar appears only when a cell is slow, which would make its output vary.
os.environ["TQDM_DISABLE"] = "1"
# The tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config):
    """Python warns of a missing encoding= only if told at its start: so tell pytest's workers."""
    if hasattr(config, "workerinput"):
        os.environ.pop("PYTHONWARNDEFAULTENCODING", None)  # and not the programs that they start
    elif config.getoption("numprocesses"):
        os.environ["PYTHONWARNDEFAULTENCODING"] = "1"
