"""Claims about a bank, and the methods that prove or refute them."""
