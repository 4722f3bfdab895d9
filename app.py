"""The WSGI entry, for `gunicorn app:server`. `python app.py` serves the page too."""

import sys

if __name__ == "__main__":
    from phylolayers._cli import main

    raise SystemExit(main(["serve", *sys.argv[1:]]))

from phylolayers._web.application import create_app

server = create_app().server
