"""From whole trees to the rows that are drawn."""
