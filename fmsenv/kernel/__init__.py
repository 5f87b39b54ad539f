"""The one compiled simulator. Internal: the public faces are `simulate` and the environments."""
