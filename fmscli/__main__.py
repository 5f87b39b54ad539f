"""Starts the command. Nothing slow is imported before Ctrl-C is taken care of."""

import os
import signal


def main() -> None:
    # An import can turn KeyboardInterrupt into any error, and there is nothing to save yet.
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    from fmscli import app

    try:
        signal.signal(signal.SIGINT, usual)
        app.main()
    except KeyboardInterrupt:  # while Typer builds the commands
        raise SystemExit(130) from None


if __name__ == "__main__":
    main()
