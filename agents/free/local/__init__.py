"""What finds free schedules: annealing on a list of trips."""
