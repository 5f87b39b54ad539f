"""The trainer of the policy for any shop, which imitates exact values on generated shops."""
