class LaunchError(Exception):
    """The stack cannot start or go on. The message names the cause, for the person at the shell."""
