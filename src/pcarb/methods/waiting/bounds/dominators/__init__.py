"""A search whose bound is the waiting that the network's shape forces."""
