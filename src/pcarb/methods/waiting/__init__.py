"""`cycle` and `anneal`: the methods for PCMCA-WT."""
