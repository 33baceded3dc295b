"""A script that runs one program, and sees that neither it nor its descendants outlive their use.

    python guard.py relay|closed PROGRAM [ARGUMENT...]

Standard input is a lifeline: when it closes, all are killed. The system closes it when our parent dies, so
this holds after `kill -9` too. With `relay`, lines on it are passed on to the program.
The exit status is the program's, or 128 plus the signal that ended it.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading

CANNOT_START = 127
_PR_SET_CHILD_SUBREAPER = 36


def main(mode: str, command: list[str]) -> int:
    _adopt_orphans()
    try:
        program = subprocess.Popen(
            command, stdin=subprocess.PIPE if mode == "relay" else subprocess.DEVNULL, start_new_session=True
        )
    except OSError as error:
        print(f"Cannot start {command[0]}: {error.strerror}", file=sys.stderr, flush=True)
        return CANNOT_START
    signal.signal(signal.SIGTERM, lambda *_: _kill_all(program))
    threading.Thread(target=_hold_lifeline, args=[program], daemon=True).start()
    status = program.wait()
    if _has_children():
        _kill_all(program)
    return 128 - status if status < 0 else status


def _adopt_orphans() -> None:
    """On Linux, a descendant whose parent ends becomes our child, so that it can still be found."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _has_children() -> bool:
    """False only where it is certain, which saves importing psutil."""
    if sys.platform == "linux":
        try:
            os.waitpid(-1, os.WNOHANG)
        except ChildProcessError:
            return False
    return True


def _hold_lifeline(program: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(OSError):
        while data := os.read(0, 65536):
            if program.stdin:
                program.stdin.write(data)
                program.stdin.flush()
    _kill_all(program)


def _kill_all(program: "subprocess.Popen[bytes]") -> None:
    import psutil

    descendants = psutil.Process().children(recursive=True)
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(program.pid, signal.SIGKILL)
    # One may start another as it is killed, so look again until there is no new one.
    killed = set()
    while descendants:
        for process in descendants:
            with contextlib.suppress(psutil.Error):
                process.kill()
        killed.update(descendants)
        descendants = [one for one in psutil.Process().children(recursive=True) if one not in killed]


if __name__ == "__main__":
    # Skips the interpreter's shutdown, which the lifeline's thread could hold up.
    os._exit(main(sys.argv[1], sys.argv[2:]) % 256)
