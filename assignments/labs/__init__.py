"""Labs: their parts and variants, typed numbers and hand marks."""
