"""Binary files, which hold named variables or sheets."""
