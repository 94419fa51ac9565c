"""Meeting other Python code: its containers and laws coming in, and our objects on display."""
