"""Reading files as people really save them. Every reader of the product decodes and splits them here."""
