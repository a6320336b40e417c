"""Who is in which team of a lab. `teaming` changes that."""
