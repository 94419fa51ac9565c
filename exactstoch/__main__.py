"""The program, both as `exactstoch` and as `python -m exactstoch`."""

from typing import NoReturn

from exactstoch.cli.exits import starting


def main() -> NoReturn:
    with starting():
        from exactstoch.cli import main as commands
    commands.main()


if __name__ == "__main__":
    main()
