"""What people read: the live page, reports and their wording."""
