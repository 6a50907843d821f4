"""The command line. Each command is a module with `configure(parser)` and `run(arguments) -> int`."""

import argparse
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from handrix.cli.output import BAD_INPUT, report_error
from handrix_core.errors import HandrixError, InputError

COMMANDS = {
    "finger": "finger tabs and scores",
    "chord": "finger guitar chord shapes",
    "exercise": "write a scale, arpeggio or cadence with its standard fingering",
    "animate": "export the hands playing a piece",
    "compare": "compare two fingerings of a piece",
    "listen": "check a recorded take against its score",
    "arm": "place a point of the hand on a target",
    "sign": "export signs or a fingerspelled word",
    "relax": "give the pose of a relaxed hand",
    "reduce": "find the few curves that drive a clip",
    "naturalize": "add sympathetic finger motion to a clip",
}
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    # The matrices here are small, and BLAS threads would only compete with the window and with each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe's encoding may have no λ, and a file's name may be in no encoding at all.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run_command(words[0], words[1:]) if words and words[0] in COMMANDS else _open_window(words)
    except HandrixError as error:
        report_error(error)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does; without this Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        report_error(InputError(error.strerror or str(error), file=str(error.filename or "")))
        return BAD_INPUT


def _run_command(name: str, words: list[str]) -> int:
    command = import_module(f"handrix.cli.{name}")
    parser = _Parser(prog=f"handrix {name}", description=COMMANDS[name].capitalize() + ".")
    command.configure(parser)
    return int(command.run(parser.parse_intermixed_args(words)))


def _open_window(words: list[str]) -> int:
    from importlib.metadata import version

    listing = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="handrix",
        usage="handrix [FILE]\n       handrix COMMAND ...",
        description="See how a hand should move. With no command, opens the window.",
        epilog=f"commands:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, help="a tab, score, clip or .handrix document")
    parser.add_argument("--version", action="version", version=f"handrix {version('handrix')}")
    arguments = parser.parse_args(words)
    if arguments.file and not arguments.file.exists():
        raise InputError("no such file or command (see handrix --help)", file=str(arguments.file))
    from handrix.shell.launch import open_window

    return open_window(arguments.file)
