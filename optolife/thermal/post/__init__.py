"""What is worked out from a solved field: summaries, heat paths, airflow and sensitivities."""
