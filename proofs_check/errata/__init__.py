"""Examples on which a printed statement fails and its repair holds, one module for each problem."""
