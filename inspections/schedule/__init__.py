"""What is due by interval, and who is assigned to inspect it."""
