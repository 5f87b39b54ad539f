"""The shop as an automaton, and the bound that prices its walks."""
