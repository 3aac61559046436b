"""What the public functions have beyond their workflows: full help, remembered databases and notebook progress."""
