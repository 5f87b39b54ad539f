"""The layered search: passes down the tree, depth by depth, with equal nodes merged."""
