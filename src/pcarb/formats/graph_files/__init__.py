"""The formats for graphs and matrices, a file for each."""
