"""Our own methods, a folder for each job. A kernel lives beside the code that drives it."""
