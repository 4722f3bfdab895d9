"""What is said about ages."""
