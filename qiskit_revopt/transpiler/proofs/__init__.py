"""What ``verify=True`` hands to the replay: circuits as the checker reads them, and waypoints."""
