"""What a run leaves behind, and its Parquet form."""
