"""The glue between a model's equations and SCIP."""
