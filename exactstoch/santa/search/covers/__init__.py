"""Branch and price: a second tree, whose LP shares the jobs among whole covers of the machines."""
