"""Signing in, passwords, invitations and API tokens."""
