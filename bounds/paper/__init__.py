"""The bounds and estimates of Espinouse, Lacomme, Moukrim and Tchernev, and their tables."""
