"""The Dash app. WSGI hosts serve `app:server`; `python app.py` runs it with the options of `serve`."""

if __name__ == "__main__":
    from fertility_explorer.cli import main

    main()
else:
    from components.shell.dashboard import create_dashboard
    from data.library import Library

    # A WSGI host is there for other people, so the library is read-only.
    app = create_dashboard(Library(read_only=True))
    server = app.server
