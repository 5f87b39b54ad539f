"""What a shop is: the instance, its job types, machines and calendar. Plain data."""
