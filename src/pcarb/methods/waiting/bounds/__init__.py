"""Proving bounds for PCMCA-WT."""
