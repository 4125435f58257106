"""The paper's benchmark files: their catalog, their best values, and where they are found."""
