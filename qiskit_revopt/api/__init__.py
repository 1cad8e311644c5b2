"""The public functions: check arguments, convert, delegate."""
