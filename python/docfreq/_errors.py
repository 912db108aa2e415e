"""The exceptions. Each has the message of the command, with keyword arguments in place of its flags."""


class Error(Exception):
    """The base of all others."""


class InputError(Error, ValueError):
    """A pattern, an option or a file's content cannot be used."""


class NotFoundError(Error, FileNotFoundError):
    """A file or an index is not there."""


class ExistsError(Error, FileExistsError):
    """An index is in the way. force=True replaces it."""


class DamagedError(Error):
    """An index fails its checks."""


class CrashError(Error):
    """The child process has died. The next call starts a new one."""


BY_CLASS = {"input": InputError, "missing": NotFoundError, "exists": ExistsError, "damaged": DamagedError}
