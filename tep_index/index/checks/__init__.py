"""What could make a year's index wrong, by subject. A check says what it saw, and ``judge.py`` says what that means."""
