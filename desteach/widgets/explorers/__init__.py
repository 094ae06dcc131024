"""The explorers, one topic to a file or a folder."""
