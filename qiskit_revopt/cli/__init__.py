"""The ``revopt`` command."""
