"""The search for a lowered network's place on a device."""
