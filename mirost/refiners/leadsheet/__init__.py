"""The refiners that make a lead sheet: its one line, its plain rhythm, and its sections."""
