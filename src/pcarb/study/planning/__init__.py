"""Which jobs an experiment needs, and which of them are done."""
