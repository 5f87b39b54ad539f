"""Planning by lots: the machines of each lot's steps, and the order of the lots on each machine."""
