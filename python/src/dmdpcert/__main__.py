"""The command dmdpcert, for those who installed the wheel."""
import os
import signal
import subprocess
import sys

from ._program import executable


def main() -> None:
    command = [executable(), *sys.argv[1:]]
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that is inherited
        os.execv(command[0], command)
    with subprocess.Popen(command) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the program
        sys.exit(process.wait())


if __name__ == "__main__":
    main()
