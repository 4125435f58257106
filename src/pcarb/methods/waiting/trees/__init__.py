"""Finding trees for PCMCA-WT."""
