"""What builds the book's site and refreshes its notebooks. The library does not depend on it."""
