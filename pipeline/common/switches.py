"""Yes and no, as people write them."""

from ...core.common.errors import InputError

_WORDS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


def switch(key: str, value: object) -> bool:
    """Return the truth value that a setting spells."""
    word = str(value).strip().lower()
    if word not in _WORDS:
        raise InputError(f"{key} must be true or false, not {value!r}")
    return _WORDS[word]
