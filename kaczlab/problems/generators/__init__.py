"""The gallery's matrices. Each generator is deterministic and trusts its arguments."""
