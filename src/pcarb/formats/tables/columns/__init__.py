"""Which column of a sheet has which role."""
