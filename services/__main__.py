"""The `footfall` command."""

import sys


def main() -> None:
    try:
        from .cli import main as commands  # this takes long enough to be interrupted

        commands.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
