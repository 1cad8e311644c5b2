"""Gates described by what they compute."""
