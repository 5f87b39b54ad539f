"""The Gymnasium environments: FMS-AGV-v0, alone and as a native batch."""
