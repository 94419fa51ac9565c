"""Finding the planes of ProbeTop-r, which the search and the scheme share. It forms no set."""
