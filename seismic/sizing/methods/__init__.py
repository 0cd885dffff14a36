"""Quick checks of harbour structures, and their usability after an earthquake."""
