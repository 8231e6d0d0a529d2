"""The start of the `canopyfsi` command, as which `python -m harness` also serves."""

from harness.cli.environment import lend_cache_folders, restart_if_ascii


def main() -> None:
    restart_if_ascii()
    lend_cache_folders()
    from harness.cli import commands

    commands.main()


if __name__ == "__main__":
    main()
