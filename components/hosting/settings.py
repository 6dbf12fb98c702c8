"""What a host can set, each through one environment variable."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from importlib.util import find_spec

from estimators.errors import InputError

_SWITCH = {"1": True, "true": True, "yes": True, "": False, "0": False, "false": False, "no": False}


def variable(setting: str) -> str:
    return f"FERTILITY_EXPLORER_{setting.upper()}"


# The public addresses from which changes are accepted. The guard on changes reads it for itself.
ORIGINS_VARIABLE = variable("origins")


@dataclass(frozen=True, kw_only=True)
class HostSettings:
    library: str = ""  # The user's own by default.
    sub_path: str = "/"
    redis_url: str = ""
    allow_changes: bool = False

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "HostSettings":
        given = {field.name: environment.get(variable(field.name), "").strip() for field in fields(cls)}
        return cls(
            library=given["library"],
            sub_path=_sub_path(given["sub_path"]),
            redis_url=_redis_url(given["redis_url"]),
            allow_changes=_switch("allow_changes", given["allow_changes"]),
        )


def _sub_path(text: str) -> str:
    parts = text.strip("/").split("/") if text.strip("/") else []
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise InputError(f"{variable('sub_path')} must be a path such as /fertility/, not '{text}'.")
    return "/".join(["", *parts, ""])


def _redis_url(text: str) -> str:
    if not text:
        return ""
    if not find_spec("redis"):
        raise InputError(f"{variable('redis_url')} needs the Redis client. Install it: pip install redis")
    from redis.connection import parse_url

    try:
        parse_url(text)
    except ValueError:
        # Neither the URL nor the cause is repeated, since either may hold a password.
        raise InputError(f"{variable('redis_url')} must be a URL such as redis://127.0.0.1:6379/0.") from None
    return text


def _switch(setting: str, text: str) -> bool:
    if text.lower() not in _SWITCH:
        raise InputError(f"{variable(setting)} must be 1 or 0, not '{text}'.")
    return _SWITCH[text.lower()]
