import os

# A progress bar appears only when a cell is slow, which would make its output vary.
os.environ["TQDM_DISABLE"] = "1"
# The tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
