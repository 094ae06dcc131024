class SiteError(OSError):
    """The site cannot be built. The message gives the cause and the cure."""
