"""Tying an error to the setting that caused it, so that a form can show it beside that field."""

from collections.abc import Iterator
from contextlib import contextmanager

from design.text.settings import SettingError
from results_db.errors import MissingDatabaseError, StoreError, UnusableDatabaseError
from search_spaces.errors import InputError, NotFoundError

DATABASE_ERRORS = (StoreError, UnusableDatabaseError, MissingDatabaseError)
"""Their messages say where the database is, so they are for the server's log alone."""


class MissingSettingError(SettingError, NotFoundError):
    """A setting names something that is not there."""


@contextmanager
def blaming(setting: str) -> Iterator[None]:
    try:
        yield
    except (SettingError, *DATABASE_ERRORS):
        raise
    except InputError as error:
        raise (MissingSettingError if isinstance(error, NotFoundError) else SettingError)(setting, str(error)) from None
