"""The one error that a user, and not a programmer, is meant to read."""


class InputError(ValueError):
    """Input that cannot be used. The message says where, why, and what to do about it."""
