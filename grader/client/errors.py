"""The ways in which a command fails."""


class ClientError(Exception):
    """A failure, worded for the person at the terminal. It may quote the server."""


class NoAnswer(ClientError):
    """The server may or may not have acted on the request."""


class Unreachable(ClientError):
    """The server did not act on the request, but may do so later."""


class NotSignedIn(ClientError):
    """The server knows no such token or password."""


class OtherVersion(ClientError):
    def __init__(self, url: str) -> None:
        super().__init__(
            f"{url} does not answer as this version of optgrade expects. "
            f"Check the address, or update optgrade: see {url}/client/."
        )
