"""From single records to an experiment's, and the reports made from those."""
