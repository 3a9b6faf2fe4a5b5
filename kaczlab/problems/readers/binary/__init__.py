"""Binary files, which hold named variables."""
