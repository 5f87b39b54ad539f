"""A sequence as text, with its repeats folded: `G5,G2, 180 × (G1,G4,G4), G3`."""
