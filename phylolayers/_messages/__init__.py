"""What users are told: notes, errors, and the words for counts and lists."""
