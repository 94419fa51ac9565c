"""The relaxation by prices, which the search and the scheme share. It forms no policy."""
