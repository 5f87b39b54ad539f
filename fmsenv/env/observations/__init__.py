"""What an agent sees of the shop: one module or folder for each kind of observation."""
