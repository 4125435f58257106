"""`ascent`: the method for PCMCA."""
