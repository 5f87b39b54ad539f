"""`python -m agents.policy.train`, which runs the trainer in `agents.pretraining`."""

from agents.pretraining.command import main, train

__all__ = ["main", "train"]

if __name__ == "__main__":
    main()
