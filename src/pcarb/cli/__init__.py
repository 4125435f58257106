"""The pcarb command, one file for each subcommand."""
