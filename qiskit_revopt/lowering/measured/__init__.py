"""Temporary ANDs: computed onto a zero for 4 T, and erased by measurement for none."""
