"""FMS-AGV-Trips-v0 and `fmsenv.play`: the caller chooses every trip."""
