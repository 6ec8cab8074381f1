"""What a result looks like: tables, explanations, diagrams and the report."""
