"""Starting a fresh Python. POSIX only."""

import subprocess
import sys

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from {module} import main; main(int(sys.argv[1]))"


def start_python(module: str, descriptor: int, output: int = 2) -> "subprocess.Popen[bytes]":
    """Run `module.main(descriptor)` in a new interpreter and session, with our import path.

    Unlike `multiprocessing`, it never runs the user's script again. All that it prints goes to `output`, so that
    none of it ends up in a report.
    """
    command = [sys.executable, "-c", _BOOT.format(module=module), str(descriptor), *map(str, sys.path)]
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, pass_fds=[descriptor], start_new_session=True
    )
