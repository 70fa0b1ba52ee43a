"""Real TAK servers, each with fresh state, in a host of a private network."""
