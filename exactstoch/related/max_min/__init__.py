"""Max-min allocation: Santa Claus with the least ratio of load to demand as its objective."""
