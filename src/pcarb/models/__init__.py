"""The built-in models, one file each. A user's model file has the same form."""
