"""The problems that are not the paper's, each in a folder with the same rooms as the paper's."""
