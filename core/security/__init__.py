"""Limits on signing in, the content security policy, and the checks on every request."""
