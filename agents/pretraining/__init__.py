"""The trainer of the policy for any shop, which learns from its own play of generated shops."""
