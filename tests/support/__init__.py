"""What the tests share: real programs to run, and ways to wait for them."""
