"""The page that lists the library and adds to it. Its form is plain HTML, driven by assets/data/."""
