"""The Dash app. WSGI hosts serve `app:server`; `python app.py` takes the options of `serve`.

docs/hosting.md lists the environment variables that configure it.
"""

from components.hosting.settings import HostSettings
from components.hosting.site import create_site

app = create_site(HostSettings.from_environment())
server = app.server

if __name__ == "__main__":
    from fertility_explorer.cli import main

    main()
