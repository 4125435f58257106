"""Files in and out: instances, solutions and the inputs of the reductions."""
