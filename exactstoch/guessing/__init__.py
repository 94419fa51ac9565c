"""What the paper's schemes share."""
