"""The scjoin command."""

import os
import subprocess
import sys

from scjoin._process import PROGRAM


def main() -> None:
    if os.name == "nt":  # where a process cannot be replaced
        sys.exit(subprocess.call([PROGRAM, *sys.argv[1:]]))
    os.execv(PROGRAM, [PROGRAM, *sys.argv[1:]])


if __name__ == "__main__":
    main()
