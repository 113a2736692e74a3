"""What every study's output shares: safe text, the console, JSON and CSV, figures and atomic writes."""
