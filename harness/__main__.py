"""The start of the `canopyfsi` command, as which `python -m harness` also serves."""

from harness.cli.environment import lend_cache_folders, restart_if_ascii, tune_for_speed


def main() -> None:
    restart_if_ascii()
    lend_cache_folders()
    tune_for_speed()
    from harness.cli import commands

    commands.main()


if __name__ == "__main__":
    main()
