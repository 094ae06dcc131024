"""Starting the process for one submission, inside bubblewrap where there is one."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from desteach.places import PACKAGE

SYSTEM = ("/usr", "/bin", "/lib", "/lib32", "/lib64", "/etc/ld.so.cache", "/etc/alternatives")
SCRATCH_SIZE = 200 * 1024**2
START = "import sys; sys.path.append(sys.argv[1]); from desteach.grading.worker import main; main()"
WARNING = (
    "WARNING: there is no sandbox, because bubblewrap (bwrap) is missing or not allowed here. "
    "Students' code will run as you: it can read and change your files, and use the network."
)


class Sandbox:
    """`private` are folders to hide even if they lie inside one that Python needs."""

    def __init__(self, private: Sequence[Path] = ()) -> None:
        self._wrapper = _wrapper([*private, PACKAGE / "material"])  # which has the solutions
        self._running: set[subprocess.Popen[bytes]] = set()
        self.is_closed = False
        if self._wrapper:
            trial = subprocess.run([*self._wrapper, sys.executable, "-c", ""], capture_output=True)
            self._wrapper = self._wrapper if trial.returncode == 0 else []

    @property
    def is_on(self) -> bool:
        return bool(self._wrapper)

    def close(self) -> None:
        """End every worker, from any thread."""
        self.is_closed = True
        for process in list(self._running):
            process.kill()

    @contextmanager
    def worker(self) -> Iterator["subprocess.Popen[bytes]"]:
        """When the block ends, so does the process, with all that it has started."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            home = "/tmp" if self.is_on else folder
            variables = {
                name: os.environ[name]
                for name in ("SYSTEMROOT", "OPENBLAS_CORETYPE")
                if name in os.environ
            }
            variables |= dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), home)
            variables |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "TQDM_DISABLE", "PYTHONUTF8"), "1")
            variables |= {"MPLBACKEND": "Agg", "PATH": os.defpath, "PYTHONHASHSEED": "0"}
            process = subprocess.Popen(
                [*self._wrapper, sys.executable, "-P", "-c", START, str(PACKAGE.parent)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=folder,
                env=variables,
                start_new_session=True,
            )
            self._running.add(process)
            try:
                if self.is_closed:
                    raise InterruptedError
                yield process
            finally:
                self._running.discard(process)
                if sys.platform != "win32":
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.kill()
                process.wait()


def _wrapper(private: Sequence[Path]) -> list[str]:
    program = shutil.which("bwrap")
    if not program:
        return []
    libraries = [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]
    needed = [*SYSTEM, sys.base_prefix, sys.prefix, *libraries, str(PACKAGE)]
    shown = [path for path in dict.fromkeys(needed) if os.path.exists(path)]
    command = [program, "--unshare-all", "--die-with-parent", "--cap-drop", "ALL"]
    command += ["--proc", "/proc", "--dev", "/dev", "--size", str(SCRATCH_SIZE), "--tmpfs", "/tmp"]
    for path in shown:
        command += ["--ro-bind", path, path]
    for secret in (path.resolve() for path in private):
        if secret.exists() and any(secret.is_relative_to(path) for path in shown):
            command += (
                ["--tmpfs", str(secret)]
                if secret.is_dir()
                else ["--ro-bind", os.devnull, str(secret)]
            )
    return [*command, "--remount-ro", "/", "--chdir", "/tmp", "--"]
