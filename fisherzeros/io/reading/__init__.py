"""The readers of each kind of file. `io.load` chooses among them."""
