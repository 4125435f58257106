"""Pack a study for others, and set a rerun against such an archive."""
