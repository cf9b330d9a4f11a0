"""Ways to count states. Each says what it costs, and a model takes the cheapest that applies."""
